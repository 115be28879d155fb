/** These clauses are about learned models. `gateway-messages.ts` explains how an entry is written. */
export const LEARNING = {
  'give a category or some incidents to learn from': '请选择要学习的类别或事件',
  'incident {} has no removed or dismissed message': '事件 {1} 没有被移除或判为误报的消息',
  'learning needs at least {} different bad messages and {} different ordinary ones':
    '学习至少需要 {1} 条不同的违规消息和 {2} 条不同的正常消息',
  'there are {} bad and {} ordinary': '现有 {1} 条违规消息和 {2} 条正常消息',
  "learning needs {} different ordinary messages, and this gateway's recent traffic has {}":
    '学习需要 {1} 条不同的正常消息，而此网关的近期消息中只有 {2} 条',
  'wait for more chat, and check HUSHGATE_PREVIEW_MESSAGES': '请等待更多聊天消息，并检查 HUSHGATE_PREVIEW_MESSAGES',
  '{} ordinary messages support a false-alarm rate of {}': '{1} 条正常消息只能支持 {2} 的误报率',
  'a rate of {} needs {}': '{1} 的误报率需要 {2} 条',
  '{} of the texts had both labels, and got the more frequent one': '有 {1} 条文本同时带有两种标签，已采用较多的一种',
  'the model catches few bad messages': '模型只能命中少量违规消息',
  'give it more, and check that none is among the ordinary ones': '请提供更多样本，并确认正常消息中没有混入违规消息',
  'the model is damaged': '模型已损坏',
};

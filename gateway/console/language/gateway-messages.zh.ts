/**
 * Maps the clauses of the gateway's messages to Chinese. In the English, `{}` stands for a value that is copied, and
 * `{*}` for text that is translated in turn. In the Chinese, `{1}` and `{2}` stand for these in their English order.
 */
export const CHINESE_MESSAGES: Record<string, string> = {
  // These clauses are used in many messages.
  'try again': '请重试',
  'try again later': '请稍后重试',
  'try another': '请换一个网关',
  'the gateway is stopping': '网关正在停止',
  'the request failed': '请求失败',
  "the gateway's log has the cause": '原因见网关日志',
  'the request could not be carried out': '无法执行此请求',
  'there is no GET {}': '此网关不支持 GET {1}',
  'there is no POST {}': '此网关不支持 POST {1}',
  'the body': '请求内容',
  'the querystring': '查询参数',
  'the params': '路径参数',
  'the body is over the limit of {} bytes': '请求内容超过了 {1} 字节的上限',
  'HTTP {}': '代理返回了 HTTP {1}',

  // These come from the validation of requests.
  'must be {*}': '必须是{1}',
  '{} must be {*}': '{1} 必须是{2}',
  'a string': '字符串',
  'Invalid input': '输入无效',
  'Invalid option': '选项无效',
  'Too big': '过大',
  'Too small': '过小',
  'Unrecognized key': '无法识别的字段',
  'expected one of {}': '应为 {1} 之一',
  'expected {}, received {}': '应为 {1}，实际为 {2}',
  'expected string to have <={} characters': '最多 {1} 个字符',
  'expected string to have >={} characters': '至少 {1} 个字符',
  'expected array to have <={} items': '最多 {1} 项',
  'expected array to have >={} items': '至少 {1} 项',
  'expected number to be {}': '数值应 {1}',

  // These are about access.
  '{} needs the role {}': '{1} 需要 {2} 角色',
  "this token's role is {}": '此令牌的角色是 {1}',

  // These are about review.
  'this case has been decided already': '此工单已被处理',
  'the lease is wrong or has lapsed': '领取无效或已超时',
  'claim the case again': '请重新领取',
  '{} has this case': '{1} 正在处理此工单',
  'there is no case {}': '工单 {1} 不存在',
  'it may have been erased, or be past retention': '它可能已被清除，或已超过保留期限',
};

import { translations } from '../language/translate.ts';

interface SectionWords {
  name: string;
  does: string;
  fields: Record<string, string | undefined>;
}

interface Words {
  /** A section or a field that is missing here is shown under its own name, with the gateway's description. */
  sections: Record<string, SectionWords | undefined>;
  /** Every check has these fields. */
  outcome: Record<string, string | undefined>;
  values: Record<string, string | undefined>;
}

const SECTION_WORDS: Record<'en' | 'zh', Words> = {
  en: {
    sections: {
      flood: {
        name: 'Flood',
        does: "Stops one sender's burst of messages.",
        fields: { messages: 'Most messages', windowMs: 'Within' },
      },
      slow: {
        name: 'Slow mode',
        does: 'Stops a second message that comes too soon, in a slowed room.',
        fields: { intervalMs: 'Least time between messages (0 for none)' },
      },
      repeat: {
        name: 'Repeats',
        does: "Stops one sender's same or nearly same text, in any rooms.",
        fields: {
          copies: 'Copies that pass',
          windowMs: 'Forget a text after',
          similarity: 'Similarity, up to 1',
          minLength: 'Spare texts shorter than',
        },
      },
      raid: {
        name: 'Raid',
        does: 'Stops nearly the same link, contact or abuse from many senders.',
        fields: {
          senders: 'Senders that make a raid',
          windowMs: 'Within',
          similarity: 'Similarity, up to 1',
          allow: 'Allowed hosts',
        },
      },
      split: {
        name: 'Split words',
        does: 'Finds a term that is spelled over several messages.',
        fields: { windowMs: 'Longest pause between pieces' },
      },
      mentions: {
        name: 'Mass mentions',
        does: 'Stops a message that mentions many people.',
        fields: { max: 'Most mentions' },
      },
      noise: {
        name: 'Noise',
        does: 'Stops walls of marks, symbols or blank lines.',
        fields: {
          marks: 'Most stacked marks',
          symbols: 'Most symbols',
          blankLines: 'Most blank lines',
          shouting: 'Stop shouting in capitals too',
        },
      },
      links: {
        name: 'Links',
        does: 'Stops links to hosts that are not allowed.',
        fields: {
          from: 'Stop links from',
          newcomerMs: 'A sender is a newcomer for',
          allow: 'Allowed hosts',
          contacts: 'Stop addresses, numbers and ids too',
        },
      },
      lockdown: {
        name: 'Lockdown',
        does: 'Lets only established senders write in a room that a moderator has locked.',
        fields: { establishedMs: 'A sender is established after' },
      },
      personal: {
        name: 'Personal questions',
        does: "Finds questions about someone's age, home, photos or other apps.",
        fields: { topics: 'Topics' },
      },
      strikes: {
        name: 'Strikes',
        does: 'Cases give their sender points, which fade. Enough points bring a sanction.',
        fields: { points: 'Points for a case', halfLifeMs: 'Points fall to half in', ladder: 'Steps' },
      },
      routine: {
        name: 'Routine cases',
        does: 'Cases that need nobody close by themselves.',
        fields: { closeAfterMs: 'Close after', keepMs: 'Then keep for' },
      },
    },
    outcome: { action: 'Action', review: 'Open a case', severity: 'Severity of the case' },
    values: {
      everyone: 'Everyone',
      newcomers: 'Newcomers',
      age: 'Age',
      address: 'Home or school',
      photos: 'Photos',
      apps: 'Other apps',
    },
  },
  zh: {
    sections: {
      flood: {
        name: '刷屏',
        does: '拦下同一发送者短时间内的大量消息。',
        fields: { messages: '消息数上限', windowMs: '统计时长' },
      },
      slow: {
        name: '慢速模式',
        does: '在已限速的房间里，拦下间隔过短的消息。',
        fields: { intervalMs: '最短发言间隔（0 表示不限）' },
      },
      repeat: {
        name: '重复发送',
        does: '拦下同一发送者在任意房间重复发送的相同或相近内容。',
        fields: {
          copies: '允许的次数',
          windowMs: '多久后重新计数',
          similarity: '相似度（最大为 1）',
          minLength: '放过短于此长度的内容',
        },
      },
      raid: {
        name: '群发攻击',
        does: '拦下多人发送的相近链接、联系方式或辱骂。',
        fields: {
          senders: '达到多少人算作攻击',
          windowMs: '统计时长',
          similarity: '相似度（最大为 1）',
          allow: '允许的域名',
        },
      },
      split: { name: '拆字规避', does: '找出被拆到多条消息中的词条。', fields: { windowMs: '片段间的最长间隔' } },
      mentions: { name: '大量提及', does: '拦下一次提及很多人的消息。', fields: { max: '提及人数上限' } },
      noise: {
        name: '噪音',
        does: '拦下成片的附加符号、符号或空行。',
        fields: {
          marks: '叠加符号上限',
          symbols: '符号数上限',
          blankLines: '空行数上限',
          shouting: '同时拦下全大写的喊话',
        },
      },
      links: {
        name: '链接',
        does: '拦下不在允许列表中的链接。',
        fields: {
          from: '限制对象',
          newcomerMs: '加入多久以内算新人',
          allow: '允许的域名',
          contacts: '同时拦下邮箱、电话和账号',
        },
      },
      lockdown: {
        name: '锁定房间',
        does: '房间被审核员锁定后，只允许老用户发言。',
        fields: { establishedMs: '加入多久算老用户' },
      },
      personal: {
        name: '打探隐私',
        does: '找出询问年龄、住址、照片或其他应用账号的消息。',
        fields: { topics: '话题' },
      },
      strikes: {
        name: '违规积分',
        does: '工单会给发送者记分，积分随时间衰减，达到阈值即受处罚。',
        fields: { points: '每条工单的积分', halfLifeMs: '积分减半所需时间', ladder: '处罚阶梯' },
      },
      routine: {
        name: '常规工单',
        does: '无需人工处理的工单会自动关闭。',
        fields: { closeAfterMs: '多久后关闭', keepMs: '关闭后保留' },
      },
    },
    outcome: { action: '处理方式', review: '创建工单', severity: '工单的严重程度' },
    values: {
      everyone: '所有人',
      newcomers: '新人',
      age: '年龄',
      address: '住址或学校',
      photos: '照片',
      apps: '其他应用',
    },
  },
};

export const useSectionWords = translations(SECTION_WORDS);

// The fields of a message in a file, and the names that people give to their columns.
import { excerpt, refuse } from '../../shared/dictionary/readers/fault.ts';

/** One message of a file. It has only the fields that the caller asked for and the file gives. */
export interface FileMessage {
  text: string;
  /** True if the message is labelled as bad, and false if it is labelled as innocent. */
  label?: boolean;
  /** Milliseconds since 1970, or since the log's start if the file counts from there. */
  time?: number;
  user?: string;
  room?: string;
  roles?: string[];
  /** When the sender joined, in the same form as `time`. */
  joined?: number;
}

export type Field = keyof FileMessage;
/** A `date` column holds the day, in a file whose `time` column holds only the time of day. */
export type Column = Field | 'date';
/** The columns that the operator named, each by its header or by its number. */
export type NamedColumns = Partial<Record<Column, string>>;

/** One message as it is written, before its values are checked. */
export interface Entry {
  /** Its place in the file, such as `line 3`. */
  where: string;
  values: Partial<Record<Column, unknown>>;
}

export interface Entries {
  entries: Entry[];
  /** The header of the time column, which may tell its unit. */
  timeHeader?: string | undefined;
}

/** Each column has its clearest names first. The later names count only if no column has an earlier one. */
const USUAL_NAMES: Record<Column, string[]> = {
  text: [
    'text|message|msg|content|文本|消息|内容',
    '(chat|message|msg|comment|tweet|raw|full)(text|content|body|message|msg)|contents|body|內容|訊息|正文|' +
      '(消息|訊息|聊天|发言|發言|评论|評論|短信|弹幕|彈幕|文本)(内容|內容|文本|记录|記錄)',
    'messages|comment|chat|utterance|sentence|tweet|sms|post|review|信息|发言|發言|评论|評論|留言|短信|弹幕|彈幕|句子',
  ],
  label: [
    'bad|label|spam|class|标签',
    '(is)?(bad|spam|scam|toxic|abusive|abuse|offensive)|labels|target|標籤|标注|標註|是否(垃圾|违规|違規|广告|廣告).{0,2}',
    'category|y|类别|類別|分类|分類',
  ],
  time: [
    'at|time|ts|(time)?stamp(ms|usec)?|datetime|(sent|created|posted|published)(at|time|utc)?|createtime|' +
      '(发送|發送|发言|發言|消息|创建|日期)?(时间|時間)戳?',
    '(chat|message|msg|send|unix|event)time|(time|at|(content)?offset)?(in)?(ms|milliseconds|seconds|secs?)|offset',
  ],
  date: ['date|day|日期'],
  user: [
    'user|(user|sender|author|player|account|from)id|uid|(用户|用戶|玩家)(id|编号)?',
    '(user|sender|author|player|display|nick)name|sender|author|player|nick|from|speaker|commenter|login|' +
      '用[户戶]名|[发發][送言][者人]|作者|昵称|暱稱|账号|帳號',
    'name|姓名|名字',
  ],
  room: [
    'room(id|name)?|房[间間](id|号|號|名)?',
    '(channel|match|conversation|group|lobby)(id|name)?|chatid|(频道|頻道|群[组組聊]?|直播[间間]|聊天室)(id|号|號|名)?',
  ],
  roles: ['roles'],
  joined: ['joined(at)?|加入(时间|時間)'],
};
export const COLUMNS = Object.keys(USUAL_NAMES) as Column[];
const PATTERNS = new Map(COLUMNS.map((column) => [column, USUAL_NAMES[column].map((names) => RegExp(`^(${names})$`))]));

/** Removes from a header its case, its punctuation and any remark in brackets. */
const plain = (header: string) =>
  header
    .slice(0, 100)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=.)[([【].*/s, '')
    .replace(/[\s_.:*#?"-]/g, '');

/** Returns the position of a column among the headers, or -1. The operator's name for it replaces the usual ones. */
export function findColumn(column: Column, headers: string[], named: NamedColumns = {}): number {
  const names = headers.map(plain);
  const given = named[column];
  if (given !== undefined) return /^\d+$/.test(given) ? Number(given) - 1 : names.indexOf(plain(given));
  const taken = Object.values(named).map(plain);
  for (const pattern of PATTERNS.get(column) ?? []) {
    const at = names.findIndex((name) => pattern.test(name) && !taken.includes(name));
    if (at >= 0) return at;
  }
  return -1;
}

/** Parses the value of `--columns`, such as `text=body,user=2`. */
export function parseColumns(option: string): NamedColumns {
  const pairs = option.split(/[,，]/).map((pair) => {
    const [, column, name] = /^\s*(\w+)\s*=\s*(\S.*?)\s*$/.exec(pair) ?? [];
    if (COLUMNS.includes(column as Column) && !/^0+$/.test(name)) return [column, name];
    return refuse(`--columns takes pairs such as text=body or user=2, for ${COLUMNS.join(', ')}; not ${excerpt(pair)}`);
  });
  return Object.fromEntries(pairs);
}

const BAD =
  /^(1([.,]0+)?(e\+0+)?|true|t|yes|y|bad|spam|scam|hit|toxic|abusive|offensive|wahr|vrai|verdadero|是|真|垃圾|[违違][规規]|[广廣]告)$/;
const INNOCENT =
  /^(0([.,]0+)?(e\+0+)?|false|f|no|n|ok|good|ham|clean|innocent|normal|no[nt][ _-]?(spam|toxic|offensive)|falsch|faux|falso|否|假|正常)$/;

/** Returns true for a label that means bad, false for one that means innocent, and undefined for anything else. */
export function labelOf(value: unknown): boolean | undefined {
  const word = String(value).normalize('NFKC').trim().toLowerCase();
  return BAD.test(word) ? true : INNOCENT.test(word) ? false : undefined;
}

// Recognizes the names that people give to the columns of a word list, and the values in those columns.

import type { RuleAction } from '../../filter/result.ts';
import type { RuleOutcome } from '../../filter/schema.ts';

export type Field = 'term' | 'category' | 'severity' | 'action' | 'replacement';
/** `other` is a column that is known to hold nothing for a rule, such as a row number or a note. */
export type Heading = Field | 'other';

const CHINESE_TERM =
  '(?:敏感|违禁|違禁|屏蔽|关键|關鍵|禁用|过滤|過濾|禁|脏|髒)[词詞字话話][汇彙语語]?|[词詞][语語条條汇彙组組]?|单词|單詞';
const TERM = `(?:bad|banned|blocked|sensitive|forbidden|swear|key)?(?:term|word|phrase)s?|${CHINESE_TERM}`;
const HEADINGS: [Heading, string][] = [
  ['term', `(?:${TERM})(?:text|name|内容|內容|名称|名稱)?`],
  ['category', 'category|categories|type|class|group|tag|label|分[类類组組]|[类類][别別型目]|[种種][类類]|标签|標籤'],
  [
    'severity',
    'severity(?:level)?|(?:risk)?level|(?:严重|嚴重|风险|風險|敏感)?(?:等[级級]|[级級][别別]|程度)|[严嚴]重[性度]',
  ],
  ['action', 'action|(?:处理|處理|处置|處置)(?:方式|动作|動作)?|动作|動作|操作|策略'],
  ['replacement', 'replacement|replace(?:with)?|(?:替换|替換|取代)(?:[词詞为為]|文本|内容|內容)?'],
  [
    'other',
    'id|no|#|index|notes?|comments?|remarks?|description|(?:created|updated)(?:at)?|序[号號]|编号|編號|备注|備註|[说說]明',
  ],
];
const PATTERNS = HEADINGS.map(([heading, names]) => {
  const owner = heading === 'term' ? '' : `(?:${TERM})?`;
  return [heading, new RegExp(`^${owner}(?:${names})$`)] as const;
});

const plain = (cell: string) => cell.normalize('NFKC').trim().toLowerCase();

/** Returns the field that a header cell names. It ignores case, and any text in brackets or after a slash. */
export function headingOf(cell: string): Heading | undefined {
  if (cell.length > 60) return undefined;
  const name = plain(cell)
    .replace(/(?<=.)[([【/].*/, '')
    .replace(/[\s_.:*-]/g, '');
  return PATTERNS.find(([, pattern]) => pattern.test(name))?.[0];
}

/** These names mean the term only if no column has a clearer name. */
const VAGUE_TERM = /^(text|content|find|match|pattern|domain|host|value|name|内容|內容|文本|名称|名稱)$/;
/** A header is told from a line of terms by names such as these. */
const TECHNICAL_NAME =
  /(^|_)(lang(uage)?|locale|source|rating|score|count|weight|status|enabled|kind|priority|category|form|id|语言|来源)(_|$)/;

export const isTechnicalName = (cell: string): boolean => TECHNICAL_NAME.test(plain(cell));

/**
 * Returns the field that each header names. `takesVagueNames` says whether a name such as `text` counts as the term.
 * By default it does if another cell shows that the row is a header.
 */
export function headingsOf(
  cells: string[],
  { takesVagueNames }: { takesVagueNames?: boolean } = {},
): (Heading | undefined)[] {
  const headings = cells.map(headingOf);
  if (headings.includes('term')) return headings;
  const names = cells.map(plain);
  const vague = names.findIndex((name) => VAGUE_TERM.test(name));
  const isHeader = takesVagueNames ?? (headings.some(Boolean) || cells.some(isTechnicalName));
  if (vague < 0 || !isHeader) return headings;
  headings[vague] = 'term';
  const firstCategory = names.findIndex((name) => /^category.?1$/.test(name));
  if (firstCategory >= 0 && !headings.includes('category')) headings[firstCategory] = 'category';
  return headings;
}

/** Recognizes the name of a sheet, a table or a key that holds allowed words. */
export const isAllowListName = (name: string): boolean =>
  /white.?(list|word)|allow.?(list|word)|^allow(ed)?|exception|ignore|exclu[ds]|false.?pos|白名[单單]|例外/i.test(name);

/** Discuz writes an action in the place of a replacement. */
const DISCUZ_ACTIONS = new Map<string, RuleOutcome>([
  ['{BANNED}', { action: 'block' }],
  ['{MOD}', { action: 'hold' }],
  ['{REPLACE}', {}],
]);

export const outcomeOfReplacement = (replacement: string): RuleOutcome =>
  DISCUZ_ACTIONS.get(replacement.toUpperCase()) ?? { replacement };

/** Normalizes a cell: it removes a final full stop, and turns a number such as `2.0` into `2`. */
function keyword(cell: string): string {
  const word = plain(cell).replace(/[.。]$/, '');
  return /^\d([.,]0+)?(e\+0+)?$/.test(word) ? word[0] : word;
}

function vocabulary<Value>(entries: [Value, string][]): (cell: string) => Value | undefined {
  const values = new Map(entries.flatMap(([value, names]) => names.split(' ').map((name) => [name, value] as const)));
  return (cell) => values.get(cell) ?? values.get(keyword(cell));
}

export const severityOf = vocabulary<1 | 2 | 3>([
  [1, '1 mild low 低 轻 輕 轻微 輕微 轻度 輕度'],
  [2, '2 medium moderate 中 中等 中度 一般'],
  [3, '3 severe high 高 重 严重 嚴重 重度'],
]);

export const actionOf = vocabulary<RuleAction>([
  ['flag', 'flag 标记 標記 记录 記錄'],
  ['mask', 'mask replace censor 屏蔽 遮蔽 打码 打碼 替换 替換 掩码'],
  ['hold', 'hold review 审核 審核 待审 待審 人工审核 人工審核 暂扣'],
  ['block', 'block reject 拦截 攔截 禁止 拒绝 拒絕 阻止 封锁 封鎖'],
]);

/** Recognizes common category names. They identify the category column even in a table too short to repeat a value. */
export const isUsualCategory = (cell: string): boolean =>
  /^(general|abuse|profanity|insult|slur|sexual|threat|spam|ads?|politics|辱[骂罵]|[广廣]告|色情|政治|其他)$/.test(
    plain(cell),
  );

import type { Dictionary, Rule, TermRule } from '../filter/schema.ts';
import { headingOf, isUsualCategory } from './readers/columns.ts';
import { isDecorated } from './readers/decorations.ts';
import { guardFormula } from './readers/formula.ts';

export const EXPORT_FORMATS = ['txt', 'json', 'csv'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface Export {
  /** The file's text, in pieces that are each quick to produce. */
  chunks: Iterable<string>;
  /** These say what the format cannot hold. JSON holds everything. */
  warnings: string[];
}

const ITEMS_PER_CHUNK = 5000;
/** The reader looks for a list's header in this many rows. */
const HEADER_ROWS = 5;
const CSV_COLUMNS = ['term', 'category', 'severity', 'action', 'replacement'] as const;
/** Matches text that the reader would take for a separator, a comment or the start of another format. */
const NEEDS_QUOTES = /[",，、;；|｜\t\r\n#]|^[[{<`/%]|^sep=/i;

/** Matches a term that could make a plain list look like regexes, hosts, tagged terms or settings. */
const RESEMBLES_A_FORMAT = /[=:：^\\()[\]{}]|\.[*+?]|^[\d.]+ | \d+$/;

const inQuotes = (cell: string) => `"${cell.replaceAll('"', '""')}"`;
const quote = (cell: string) => (NEEDS_QUOTES.test(cell) ? inQuotes(cell) : cell);

const endsInCategory = (term: string) => term.includes(' ') && isUsualCategory(term.slice(term.lastIndexOf(' ')));

function* inChunks<Item>(items: Item[], write: (item: Item, index: number) => string): Generator<string> {
  for (let start = 0; start < items.length; start += ITEMS_PER_CHUNK) {
    yield items
      .slice(start, start + ITEMS_PER_CHUNK)
      .map((item, offset) => write(item, start + offset))
      .join('');
  }
}

/** Writes one rule on each line, so that two exports can be compared with `diff`. */
function* toJson(dictionary: Dictionary): Generator<string> {
  const fields = Object.entries(dictionary).filter(([, value]) => value !== undefined);
  for (const [at, [field, value]] of fields.entries()) {
    yield `${at === 0 ? '{' : ','}\n  ${JSON.stringify(field)}: `;
    if ((field === 'rules' || field === 'allow') && Array.isArray(value) && value.length > 0) {
      yield* inChunks<Rule>(value, (item, index) => `${index === 0 ? '[' : ','}\n    ${JSON.stringify(item)}`);
      yield '\n  ]';
    } else yield JSON.stringify(value);
  }
  yield '\n}\n';
}

function asTermRule(rule: Rule): TermRule | undefined {
  if (typeof rule === 'string') return { term: rule };
  return 'term' in rule ? rule : undefined;
}

function* toCsv({ rules, defaults }: Dictionary): Generator<string> {
  // Without a byte-order mark, Excel reads the file in the local code page.
  yield `\ufeff${CSV_COLUMNS.join(',')}\r\n`;
  yield* inChunks(rules, (rule) => {
    const own = asTermRule(rule);
    if (!own) return '';
    const full = { ...defaults, ...own };
    return `${CSV_COLUMNS.map((column) => quote(guardFormula(String(full[column] ?? '')))).join(',')}\r\n`;
  });
}

function toText({ rules }: Dictionary): Iterable<string> {
  let written = 0;
  return inChunks(rules, (rule) => {
    const term = asTermRule(rule)?.term;
    if (term === undefined) return '';
    const mayBeHeader = written++ < HEADER_ROWS && headingOf(term) !== undefined;
    const isUnclear = mayBeHeader || isDecorated(term) || RESEMBLES_A_FORMAT.test(term) || endsInCategory(term);
    return `${isUnclear ? inQuotes(term) : quote(term)}\n`;
  });
}

function lossesOf({ name, description, rules, defaults, ...rest }: Dictionary, kept: readonly string[]): string[] {
  const lost = new Set(Object.keys(defaults ?? {}));
  for (const [field, value] of Object.entries(rest)) if (value?.length) lost.add(field);
  for (const rule of rules) {
    if (typeof rule === 'string') continue;
    if ('term' in rule) for (const field in rule) lost.add(field);
    else lost.add(`${['pair', 'regex', 'detect', 'model'].find((kind) => kind in rule)} rules`);
  }
  return [...lost].filter((field) => !kept.includes(field));
}

/** Writes a dictionary as a file that `readDictionary` can read back. */
export function exportDictionary(dictionary: Dictionary, format: ExportFormat): Export {
  if (format === 'json') return { chunks: toJson(dictionary), warnings: [] };
  const lost = lossesOf(dictionary, format === 'csv' ? CSV_COLUMNS : ['term']);
  return {
    chunks: format === 'csv' ? toCsv(dictionary) : toText(dictionary),
    warnings: lost.length > 0 ? [`${format} leaves out: ${lost.join(', ')}. Only json holds everything`] : [],
  };
}

// Reads every kind of word-list file into a checked dictionary. If a file can be read in two ways, it is refused, and
// the error names the option that decides. Anything that is skipped or assumed is reported in a warning.

import { HushgateError } from '../../errors.ts';
import { type Dictionary, MAX_RULES, parseDictionary } from '../../filter/schema.ts';
import { decode, faultOfEncoding } from './encoding/decode.ts';
import { occursOver, refuse, Warnings } from './fault.ts';
import { isWorkbook, refuseOtherFileTypes } from './file-types.ts';
import { looksLikeJson, readJson } from './json.ts';
import { RuleList } from './rule-list.ts';
import { parseSeparator, readText } from './text.ts';

export interface ReadOptions {
  /** The dictionary's name. It replaces the one in a JSON file. */
  name: string;
  fileName?: string;
  contentType?: string;
  /** An encoding such as `gbk`. Without it, the encoding is detected. */
  encoding?: string;
  /** `line`, `comma`, `semicolon`, `pipe`, `tab`, `space` (join several with `+`), or the characters themselves. */
  separator?: string;
}

export interface WordList {
  /** An empty file gives a dictionary with no rules. */
  dictionary: Dictionary;
  warnings: string[];
  /**
   * This is true for a JSON dictionary, in which a missing setting means "none". A plain list says nothing about
   * settings.
   */
  isWhole: boolean;
}

/** The limit allows several lines for each rule, as in indented JSON. */
const MAX_LINES = 4 * MAX_RULES;

const DOCUMENT = /^\s*<(!doctype\s|html[\s>]|head>|body[\s>]|\?xml\s|!--)/i;
/**
 * Matches a fragment of HTML, such as a server's error. A list of banned tags looks the same, and needs `--separator`.
 */
const MARKUP = /^\s*<(br\s*\/?>|meta\s|[a-z]\w*[\s>][\s\S]*<\/\w+>)/i;

function kindOf({ fileName = '', contentType = '' }: ReadOptions): 'json' | 'table' | 'list' | undefined {
  if (/\.json$/i.test(fileName) || /^application\/json/i.test(contentType)) return 'json';
  if (/\.[ct]sv$/i.test(fileName) || /^text\/(csv|tab-separated-values)/i.test(contentType)) return 'table';
  return /\.txt$/i.test(fileName) || /^text\/plain/i.test(contentType) ? 'list' : undefined;
}

/** Normalizes line ends, and removes a Markdown code fence around the list or a DOS end-of-file mark. */
function unwrap(text: string): string {
  if ([...'\n\r\u2028\u2029'].some((end) => occursOver(text, end, MAX_LINES))) {
    throw new HushgateError('too_large', `the file is over the limit of ${MAX_LINES} lines`);
  }
  const lines = text.replace(/\r\n?|[\u2028\u2029]/g, '\n');
  const bare = lines.endsWith('\x1a') ? lines.slice(0, -1) : lines;
  const fence = /^```\w*(?=\n)/.exec(bare)?.[0];
  return fence && bare.trimEnd().endsWith('\n```') ? bare.trimEnd().slice(fence.length, -3) : bare;
}

/** Refuses a wrong `encoding` or `separator` before there is a file to read. */
export function checkReadOptions({ encoding, separator }: Pick<ReadOptions, 'encoding' | 'separator'>): void {
  const fault = encoding && faultOfEncoding(encoding);
  if (fault) refuse(fault);
  if (separator) parseSeparator(separator);
}

/** Reads a list, a table, a workbook or JSON. Throws a `HushgateError` that names the line. */
export async function readDictionary(data: Uint8Array, options: ReadOptions): Promise<WordList> {
  const { name, contentType } = options;
  const encoding = options.encoding || undefined;
  const separator = options.separator || undefined;
  checkReadOptions(options);
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  refuseOtherFileTypes(bytes);

  const warnings = new Warnings();
  const list = new RuleList(warnings, { acceptsDamage: encoding !== undefined });
  const listed = parseDictionary({ name, rules: list.rules });
  let whole: Dictionary | undefined;

  if (isWorkbook(bytes)) {
    const { readWorkbook } = await import('./xlsx/workbook.ts');
    await readWorkbook(bytes, list);
  } else {
    const text = unwrap(decode(bytes, { encoding, contentType }, warnings));
    const head = text.slice(0, 4096);
    if (DOCUMENT.test(head) || (!separator && MARKUP.test(head))) {
      refuse('the file is a web page or XML, not a word list: fetch the raw file, or save it as CSV');
    }
    const kind = kindOf(options);
    const isJson = !separator && (kind === 'json' ? /\S/.test(text) : looksLikeJson(text));
    if (isJson) whole = readJson(text, name, list);
    else readText(text, { kind: kind === 'json' ? undefined : kind, separator }, list);
  }
  return { dictionary: whole ?? listed, warnings: warnings.list(), isWhole: whole !== undefined };
}

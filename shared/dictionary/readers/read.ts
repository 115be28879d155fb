// Reads every kind of word-list file into a checked dictionary. If a file can be read in two ways, it is refused, and
// the error names the option that decides. Anything that is skipped or assumed is reported in a warning.

import { HushgateError } from '../../errors.ts';
import { type Dictionary, MAX_RULES, parseDictionary } from '../../filter/schema.ts';
import { FORMAT_NAMES, type FormatName } from '../api.ts';
import { decode, faultOfEncoding } from './encoding/decode.ts';
import { excerpt, occursOver, refuse, Warnings } from './fault.ts';
import { isWorkbook, refuseOtherFileTypes, unwrapped } from './file-types.ts';
import { linesOf, type TextFile } from './formats/format.ts';
import { detectFormat, FORMATS } from './formats/formats.ts';
import { RuleList } from './rule-list.ts';
import { parseSeparator } from './text.ts';

export interface ReadOptions {
  /** The dictionary's name. It replaces the one in a JSON file. */
  name: string;
  fileName?: string;
  contentType?: string;
  /** An encoding such as `gbk`. Without it, the encoding is detected. */
  encoding?: string;
  /** `line`, `comma`, `semicolon`, `pipe`, `tab`, `space` (join several with `+`), or the characters themselves. */
  separator?: string;
  /** One of `FORMAT_NAMES`. Without it, the format is detected. */
  format?: string;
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

/** A plain list could look like one of these formats by chance, so a warning names them. */
const GUESSED: FormatName[] = ['regex', 'tagged', 'base64'];
const SAMPLE_LINES = 500;
const SAMPLE_LINE_LENGTH = 2000;

function kindOf({ fileName = '', contentType = '' }: ReadOptions): TextFile['kind'] {
  if (/\.ya?ml$/i.test(fileName) || /^\w+\/(x-)?yaml/i.test(contentType)) return 'yaml';
  if (/\.json$/i.test(fileName) || /^application\/json/i.test(contentType)) return 'json';
  if (/\.[ct]sv$/i.test(fileName) || /^text\/(csv|tab-separated-values)/i.test(contentType)) return 'table';
  return /\.txt$/i.test(fileName) || /^text\/plain/i.test(contentType) ? 'list' : undefined;
}

function withPlainLineEnds(text: string): string {
  if ([...'\n\r\u2028\u2029'].some((end) => occursOver(text, end, MAX_LINES))) {
    throw new HushgateError('too_large', `the file is over the limit of ${MAX_LINES} lines`);
  }
  return text.replace(/\r\n?|[\u2028\u2029]/g, '\n');
}

function sampleOf(text: string): string[] {
  const sample: string[] = [];
  for (const [content] of linesOf(text)) {
    // A line in double quotes is a term whatever it holds, so it says nothing about the format.
    const isQuoted = content[0] === '"' && content.endsWith('"') && !content.includes('": ');
    if (sample.push(isQuoted ? '""' : content.slice(0, SAMPLE_LINE_LENGTH)) === SAMPLE_LINES) break;
  }
  return sample;
}

/** Refuses a wrong `encoding`, `separator` or `format` before there is a file to read. */
export function checkReadOptions({ encoding, separator, format }: Omit<ReadOptions, 'name'>): void {
  const fault = encoding && faultOfEncoding(encoding);
  if (fault) refuse(fault);
  if (separator) parseSeparator(separator);
  if (format && !FORMAT_NAMES.includes(format as FormatName)) {
    refuse(`--format ${excerpt(format)} is unknown: use ${FORMAT_NAMES.join(', ')}`);
  }
}

/** Reads a list, a table, a workbook or one of the other formats. Throws a `HushgateError` that names the line. */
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

  if (isWorkbook(bytes)) {
    const { readWorkbook } = await import('./xlsx/workbook.ts');
    await readWorkbook(bytes, list);
  } else {
    const text = unwrapped(withPlainLineEnds(decode(bytes, { encoding, contentType }, warnings)));
    const file = { text, sample: sampleOf(text), kind: kindOf(options), name, separator };
    const format = (options.format as FormatName) || detectFormat(file);
    if (!options.format && GUESSED.includes(format)) {
      warnings.add('format', () => `read with --format ${format}; if each line is a plain term, use --separator line`);
    }
    await FORMATS[format].read(file, list);
  }
  list.finish();
  if (list.allow.size > 0) listed.allow = [...list.allow];
  return { dictionary: list.whole ?? listed, warnings: warnings.list(), isWhole: list.whole !== undefined };
}

// The table of text formats. A file has the first format that recognizes it, unless the operator names one.
import type { FormatName } from '../../api.ts';
import { refuse } from '../fault.ts';
import { hasHeader, readText } from '../text.ts';
import { discuz } from './discuz.ts';
import { type Format, shareOf, type TextFile } from './format.ts';
import { hosts } from './hosts.ts';
import { json } from './json.ts';
import { base64, regex, tagged } from './lines.ts';
import { sql } from './sql.ts';
import { yaml } from './yaml.ts';

const text: Format = {
  recognizes: () => true,
  read: ({ text, kind, separator }, list) =>
    readText(text, { kind: kind === 'table' || kind === 'list' ? kind : undefined, separator }, list),
};

/** Under a header, lines are the rows of a table, whatever they look like. */
const unlessTable = (format: Format): Format => ({
  ...format,
  recognizes: (file) => format.recognizes(file) && !hasHeader(file.text),
});

export const FORMATS: Record<FormatName, Format> = {
  json,
  sql,
  yaml,
  hosts,
  discuz: unlessTable(discuz),
  regex: unlessTable(regex),
  tagged: unlessTable(tagged),
  base64,
  text,
};

/** Matches a fragment of HTML, such as a server's error. A list of banned tags looks the same. */
const MARKUP = /^<(br\s*\/?>|meta\s|[a-z]\w*[\s>][\s\S]*<\/\w+>)/i;
const DOCUMENT = /^\s*<(!doctype\s|html[\s>]|head>|body[\s>]|\?xml\s|!--)/i;
const WEB_PAGE = 'a web page or XML, not a word list: fetch the raw file, or save it as CSV';
const CODE =
  /^(<\?php|(module\.exports|export default|return)\s*=?\s*([[{]|array\()|((export|const|let|var|local|val) )+\w+(: \S+)? ?= ?([[{(]|new ))/;
const ASSIGNED_LIST = /^\$?[\w.-]+ ?= ?(\[|\{|array\()($|\s*["'])/;

/** These formats are not read. Each is named in its refusal, because it would load as terms that never match. */
const UNREAD: [recognizes: (sample: string[]) => boolean, what: string][] = [
  [(sample) => MARKUP.test(sample.join('\n').slice(0, 4096)), WEB_PAGE],
  [(sample) => shareOf(sample, CODE) > 0, 'source code: save the list in it as JSON or plain text'],
  [(sample) => shareOf(sample, ASSIGNED_LIST) > 0, 'TOML or source code: save the list in it as JSON or plain text'],
];

/** Returns the name of a file's format. It refuses a format that is known but not read. */
export function detectFormat(file: TextFile): FormatName {
  if (DOCUMENT.test(file.text.slice(0, 4096))) refuse(`the file is ${WEB_PAGE}`);
  if (file.separator) return 'text';
  const unread = UNREAD.find(([recognizes]) => recognizes(file.sample));
  if (unread && file.kind !== 'yaml' && !hasHeader(file.text))
    refuse(`the file is ${unread[1]}; if each line is a term, use --separator line`);
  return (Object.keys(FORMATS) as FormatName[]).find((name) => FORMATS[name].recognizes(file)) ?? 'text';
}

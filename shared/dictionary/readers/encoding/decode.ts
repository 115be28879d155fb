import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { excerpt, lineAt, refuse, type Warnings } from '../fault.ts';
import { looksLikeJson } from '../json-syntax.ts';
import { confirmUtf8, guessEncoding } from './guess.ts';
import { chineseWords } from './likelihood.ts';

export interface EncodingHints {
  /** The encoding that the operator named. Only a byte-order mark overrides it. */
  encoding?: string;
  contentType?: string;
}

const MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['84319533', 'gb18030'],
];

/** Says why `encoding` cannot be used, or returns undefined if it can. */
export function faultOfEncoding(encoding: string): string | undefined {
  if (iconv.encodingExists(encoding) && !/^(hex|base64|binary)$|internal|proto|constructor/i.test(encoding)) return;
  return `--encoding ${excerpt(encoding)} is unknown: use utf-8, utf-16le, gbk, big5, windows-1252 or another standard name`;
}

/**
 * Returns the superset of an encoding. Most files that are labelled GB2312, GBK or Latin-1 were written in the
 * superset.
 */
function widened(encoding: string): string {
  if (/^(gbk|gb-?2312|cp936)$/i.test(encoding)) return 'gb18030';
  return /^(latin-?1|iso-?8859-1)$/i.test(encoding)
    ? 'windows-1252'
    : encoding.toLowerCase().replace(/^utf8$/, 'utf-8');
}

/** Detects UTF-16 without a byte-order mark, by the zero byte in each line end and Latin letter. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  if (bytes.length % 2 || !bytes.includes(0)) return undefined;
  const head = bytes.subarray(0, 4096);
  const [little, big] = ['utf-16le', 'utf-16be'].map((encoding) => {
    const text = iconv.decode(head, encoding);
    const ascii = text.match(/[\t\n\r -~]/g)?.length ?? 0;
    const isText = ascii > text.length / 2 || chineseWords(text).join('').length + ascii > text.length / 2;
    return isText ? ascii + 1 : 0;
  });
  if (little === big) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/**
 * Returns the charset of a Content-Type. UTF-8 and Latin-1 are ignored, because servers send them by default for any
 * file.
 */
function declaredCharset(contentType = ''): string | undefined {
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  return charset && !/^(utf-?8|iso-8859-1|(us-)?ascii)$/i.test(charset) && !faultOfEncoding(charset)
    ? charset
    : undefined;
}

/**
 * Refuses a UTF-16 file with single-byte text at its end, as made by PowerShell and then `>>` in cmd. The added text
 * decodes as Chinese, and only its line ends reveal it.
 */
function refuseAppendedBytes(text: string): void {
  const at = /[^\u0a00-\u0aff\s][\u0a00-\u0aff]$/.test(text.slice(-2)) ? text.length - 1 : text.indexOf('\u0a0d');
  if (at < 0) return;
  refuse(
    'the file mixes encodings: it is UTF-16 up to this line, but not in it. Save each part as UTF-8',
    lineAt(text, at),
  );
}

function decodeAs(bytes: Buffer, encoding: string): string {
  const text = iconv.decode(bytes, encoding);
  const isUnicode = encoding.startsWith('utf');
  if (encoding === 'utf-16le') refuseAppendedBytes(text);
  // A replacement character in valid Unicode is damage from an earlier program. It is reported later, with its term.
  if (encoding === 'utf-8' ? isUtf8(bytes) : isUnicode && bytes.length % 2 === 0) return text;
  const bad = text.search(isUnicode ? /\ufffd|$/ : /[\ufffd\ue000-\uf8ff]/);
  if (bad < 0) return text;
  const around =
    /[^\r\n]*$/.exec(text.slice(Math.max(0, bad - 20), bad))?.[0] + text.slice(bad, bad + 20).split(/[\r\n]/)[0];
  refuse(
    `${excerpt(around)} is not valid ${encoding}: mend this line, or name the right encoding with --encoding`,
    lineAt(text, bad),
  );
}

/**
 * Refuses a file with a UTF-8 line pasted into it. Such a line decodes as GBK without an error, and a sample could miss
 * it.
 */
function refuseStrayUtf8(bytes: Buffer, encoding: string): void {
  const raw = bytes.toString('latin1');
  for (const { 0: run, index } of raw.matchAll(/(?<![\x80-\xff])(?:[\xe4-\xe9][\x80-\xbf]{2}){2,20}(?![\x80-\xff])/g)) {
    const original = Buffer.from(run, 'latin1');
    const inWords = (as: string) => chineseWords(iconv.decode(original, as)).join('').length;
    if (inWords('utf-8') <= inWords(encoding)) continue;
    refuse(
      `the file mixes encodings: most of it is ${encoding}, but this is ${excerpt(original.toString())} in utf-8. ` +
        `Save each part as UTF-8, or insist with --encoding ${encoding}`,
      lineAt(raw, index),
    );
  }
}

/**
 * Refuses a named encoding if the bytes spell Chinese words in UTF-8, which does not happen by chance. They would
 * decode as GBK without an error.
 */
function refuseIfPlainlyUtf8(bytes: Buffer, encoding: string): void {
  if (widened(encoding).startsWith('utf') || isAscii(bytes) || !isUtf8(bytes)) return;
  const start = bytes.findIndex((byte) => byte >= 0x80);
  const [word] = chineseWords(bytes.toString('utf8', start, start + 4096));
  if (word) refuse(`the file is UTF-8, not ${encoding}: it holds ${excerpt(word)}. Leave out --encoding`);
}

/** Returns the text of a file. If the encoding was guessed, a warning names it and shows a sample of the result. */
export function decode(bytes: Buffer, { encoding, contentType }: EncodingHints, warnings: Warnings): string {
  const head = bytes.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => head.startsWith(mark))?.[1];
  if (encoding && !marked) refuseIfPlainlyUtf8(bytes, encoding);
  const named = marked ?? encoding ?? unmarkedUtf16(bytes);
  if (named) return decodeAs(bytes, widened(named));
  if (isAscii(bytes)) return bytes.toString('latin1');

  const declared = declaredCharset(contentType);
  if (isUtf8(bytes)) {
    const text = decodeAs(bytes, 'utf-8');
    // JSON is UTF-8 by its standard.
    if (!looksLikeJson(text)) confirmUtf8(bytes);
    return text;
  }
  if (declared) return decodeAs(bytes, widened(declared));
  if (bytes.subarray(0, 4096).includes(0)) {
    refuse('the file is not text; if it is UTF-16 without a byte-order mark, say so with --encoding utf-16le');
  }

  const guessed = guessEncoding(bytes);
  const text = decodeAs(bytes, guessed);
  refuseStrayUtf8(bytes, guessed);
  const first = text.search(/[^\0-\x7f]/);
  const sample = /[a-z]*$/i.exec(text.slice(Math.max(0, first - 20), first))?.[0] + text.slice(first, first + 30);
  const shown = excerpt(sample.replace(/\s+/g, ' ').trim());
  warnings.add('encoding', () => `read as ${guessed}, which gives ${shown}; if that looks wrong, use --encoding`);
  return text;
}

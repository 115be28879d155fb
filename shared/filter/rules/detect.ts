import { createRequire } from 'node:module';
import type { FoldedText } from '../characters/folded-text.ts';
import { CODE, DIGIT, FILLER, JOINED, LETTER, UNSPACED } from '../characters/unit.ts';
import { isOrdinary } from '../guards/ordinary-words.ts';
import { MAX_FILLERS } from '../matching/evasion-matcher.ts';
import type { Span } from '../result.ts';
import { type Match, sortMatches } from '../verdict.ts';

const MIN_DIGITS = 8;
/** Chinese digits: everyday, spoken and bankers' forms, as they fold. */
const CHINESE_DIGITS = new Set([...'〇零一二三四五六七八九幺两壹贰叁肆伍陆柒捌玖'].map((digit) => digit.charCodeAt(0)));
const DOT = 0x2e;
const IDEOGRAPHIC_DOT = 0x3002;

// Every repeat below is bounded or cannot backtrack, and each pattern starts only at the start of a token.
const HOST = String.raw`(?:[a-z\d][a-z\d-]{0,62}\.){1,8}([a-z]{2,24})(?![a-z\d])`;
const PATH = String.raw`[^\s<>"]*`;
const LINK = new RegExp(
  String.raw`(?<![a-z\d])[a-z][a-z\d]{1,15}://${PATH}|(?<![a-z\d@-])(?<![a-z\d]\.)${HOST}(?![\w.+-]{0,64}@)(?::\d{2,5})?([/?#]${PATH})?`,
  'g',
);
const EMAIL = new RegExp(String.raw`(?<![\w%+-])\w[\w.%+-]{0,63}@${HOST}`, 'g');
/** Endings that mark a host name though they are also words, or slips of the space bar. */
const SURE_ENDINGS = /^(?:com|net|org|info|biz|top|vip|shop|club|site|app)$/;

const require = createRequire(import.meta.url);
let topLevelDomains: Set<string> | undefined;

function isTopLevelDomain(label: string): boolean {
  topLevelDomains ??= new Set(require('tlds') as string[]);
  return topLevelDomains.has(label);
}

function has({ units, length }: FoldedText, code: number): boolean {
  for (let at = 0; at < length; at++) if ((units[at] & CODE) === code) return true;
  return false;
}

/** The folded text with one ASCII character a unit. What cannot be part of an address becomes a space. */
function asAscii(text: FoldedText): string {
  const { units, length } = text;
  const bytes = Buffer.allocUnsafe(length);
  for (let at = 0; at < length; at++) {
    const code = units[at] & CODE;
    if (code === IDEOGRAPHIC_DOT && text.before(at) & (LETTER | DIGIT) && units[at + 1] & LETTER) bytes[at] = DOT;
    else bytes[at] = code < 0x80 ? code : units[at] & LETTER ? 0x78 : 0x20;
  }
  return bytes.toString('latin1');
}

function typedSpan(text: FoldedText, start: number, end: number): Span {
  return { start: text.typedStart(start), end: text.typedEnd(end) };
}

/** The length of a link without the punctuation of the sentence around it. */
function trimmedLength(link: string): number {
  const closers = `${link.includes('(') ? '' : ')'}${link.includes('[') ? '' : ']'}.,;:!?'*_~|`;
  let length = link.length;
  while (closers.includes(link[length - 1])) length--;
  return length;
}

function findLinks(text: FoldedText): Span[] {
  const spans: Span[] = [];
  if (!has(text, DOT) && !has(text, 0x2f) && !has(text, IDEOGRAPHIC_DOT)) return spans;
  for (const { 0: link, 1: ending, 2: path, index } of asAscii(text).matchAll(LINK)) {
    const length = trimmedLength(link);
    if (ending === undefined) {
      if (link.endsWith('://')) continue;
    } else if (!link.startsWith('www.')) {
      // Without a path, "went home.it was" is likelier a missing space than an Italian site.
      const sure = (path?.length ?? 0) > 1 || SURE_ENDINGS.test(ending) || !isOrdinary(ending);
      if (!sure || !isTopLevelDomain(ending)) continue;
    }
    spans.push(typedSpan(text, index, index + length));
  }
  return spans;
}

function findEmails(text: FoldedText): Span[] {
  if (!has(text, 0x40)) return [];
  return [...asAscii(text).matchAll(EMAIL)].map(({ 0: email, index }) => typedSpan(text, index, index + email.length));
}

function findNumbers(text: FoldedText): Span[] {
  const { units, length } = text;
  const spans: Span[] = [];
  for (let at = 0, start = 0, end = 0, digits = 0, fillers = 0; at <= length; at++) {
    const unit = units[at];
    if (unit & DIGIT || (unit & UNSPACED && CHINESE_DIGITS.has(unit & CODE))) {
      if (digits++ === 0) start = at;
      end = at + 1;
      fillers = 0;
    } else if ((unit & FILLER) === 0 || ((unit & JOINED) === 0 && ++fillers > MAX_FILLERS)) {
      if (digits >= MIN_DIGITS) spans.push(typedSpan(text, start, end));
      digits = 0;
    }
  }
  return spans;
}

/** Each reads the folded text, so full-width and disguised forms count, and gives spans as typed, in order. */
export const DETECTORS = { link: findLinks, email: findEmails, number: findNumbers };

/** The matches that lie wholly inside no link. */
export function outsideLinks(matches: Match[], text: FoldedText): Match[] {
  const links = findLinks(text);
  let next = 0;
  return sortMatches(matches).filter(({ start, end }) => {
    while (next < links.length && links[next].end <= start) next++;
    return next === links.length || start < links[next].start || end > links[next].end;
  });
}

// Finds links and e-mail addresses.
import type { FoldedText } from '../characters/folded-text.ts';
import { CODE, LETTER, WORD } from '../characters/unit.ts';
import { isTopLevelDomain } from '../guards/hosts.ts';
import { isOrdinary } from '../guards/ordinary-words.ts';
import type { Span } from '../result.ts';
import { type Match, sortMatches } from '../verdict.ts';

const DOT = 0x2e;
const IDEOGRAPHIC_DOT = 0x3002;

// Every repeat below is bounded or cannot backtrack, and each pattern starts only at the start of a token.
const HOST = String.raw`(?:[a-z\d][a-z\d-]{0,62}\.){1,8}([a-z]{2,24})(?![a-z\d])`;
const BYTE = String.raw`(?:25[0-5]|2[0-4]\d|1?\d?\d)`;
const PORT = String.raw`:\d{2,5}(?!\d)`;
const PATH = String.raw`[^\s<>"]*`;
const LINK = new RegExp(
  [
    String.raw`(?<![a-z\d])[a-z][a-z\d]{1,15}://${PATH}`,
    String.raw`(?<![a-z\d@-])(?<![a-z\d]\.)${HOST}(?![\w.+-]{0,64}@)(${PORT})?([/?#]${PATH})?`,
    // Without a port or a path, four numbers are more likely a version.
    String.raw`(?<![a-z\d.])(?:${BYTE}\.){3}${BYTE}(?:${PORT}(?:/${PATH})?|/[a-z]${PATH})`,
  ].join('|'),
  'g',
);
const EMAIL = new RegExp(String.raw`(?<![\w%+-])\w[\w.%+-]{0,63}@${HOST}`, 'g');
/** Endings that mark a host name though they are also words, or slips of the space bar. */
const SURE_ENDINGS = /^(?:com|net|org|info|biz|top|vip|shop|club|site|app)$/;
/** These top-level domains are more often the endings of file names. */
const FILE_ENDINGS = /^(?:md|py|sh|rs|so|ps|pm|mk|tf|zip|mov|map|cab|java|properties)$/;
const SERVER_LABELS = /^(?:play|mc|join|hub|pvp|server|shop|store|forum|eu|na|us)\./;

function has({ units, length }: FoldedText, code: number): boolean {
  for (let at = 0; at < length; at++) if ((units[at] & CODE) === code) return true;
  return false;
}

/** The folded text with one ASCII character a unit. What cannot be part of an address becomes a space. */
function asAscii(text: FoldedText): string {
  const { units, length } = text;
  let ascii = '';
  for (let at = 0; at < length; at++) {
    const code = units[at] & CODE;
    if (code === IDEOGRAPHIC_DOT && text.before(at) & WORD && units[at + 1] & LETTER) ascii += '.';
    else ascii += code < 0x80 ? String.fromCharCode(code) : units[at] & LETTER ? 'x' : ' ';
  }
  return ascii;
}

/** The length of a link without the punctuation of the sentence around it. */
function trimmedLength(link: string): number {
  const closers = `${link.includes('(') ? '' : ')'}${link.includes('[') ? '' : ']'}.,;:!?'*_~|`;
  let length = link.length;
  while (closers.includes(link[length - 1])) length--;
  return length;
}

/** Tells whether a host without a scheme is meant as one. `went home.it was` only lacks a space. */
function isMeantAsHost(
  text: FoldedText,
  { 0: link, 1: ending, 2: port, 3: path = '', index, input }: RegExpExecArray,
): boolean {
  if (link.startsWith('www.')) return true;
  if (!isTopLevelDomain(ending)) return false;
  if (path.length > 1 || text.followsMarkup(index + link.indexOf('.') + 1)) return true;
  if (
    FILE_ENDINGS.test(ending) ||
    (/\w[/\\]$/.test(input.slice(Math.max(0, index - 2), index)) && !SURE_ENDINGS.test(ending))
  )
    return false;
  if (port !== undefined || SURE_ENDINGS.test(ending) || !isOrdinary(ending)) return true;
  const labels = link.split('.');
  return (
    labels.length > 2 && (SERVER_LABELS.test(link) || labels.some((label) => label.length > 3 && !isOrdinary(label)))
  );
}

export function findLinks(text: FoldedText): Span[] {
  const spans: Span[] = [];
  if (!has(text, DOT) && !has(text, 0x2f) && !has(text, IDEOGRAPHIC_DOT)) return spans;
  for (const match of asAscii(text).matchAll(LINK)) {
    const { 0: link, 1: ending, index } = match;
    if (ending === undefined ? link.endsWith('://') : !isMeantAsHost(text, match)) continue;
    spans.push(text.typedSpan(index, index + trimmedLength(link)));
  }
  return spans;
}

export function findEmails(text: FoldedText): Span[] {
  if (!has(text, 0x40)) return [];
  return [...asAscii(text).matchAll(EMAIL)].map(({ 0: email, index }) => text.typedSpan(index, index + email.length));
}

/** The matches that lie wholly inside no link. */
export function outsideLinks(matches: Match[], text: FoldedText): Match[] {
  const links = findLinks(text);
  let next = 0;
  return sortMatches(matches).filter(({ start, end }) => {
    while (next < links.length && links[next].end <= start) next++;
    return next === links.length || start < links[next].start || end > links[next].end;
  });
}

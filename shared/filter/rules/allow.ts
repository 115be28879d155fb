import { normalized } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { CODE, FOREIGN, LETTER, SPACE, same } from '../characters/unit.ts';
import { wholeHost } from '../guards/hosts.ts';
import type { Occurrence } from '../matching/occurrence.ts';
import type { Span } from '../result.ts';
import type { Dictionary } from '../schema.ts';
import type { Spelling } from '../tables/spellings.ts';
import { type Match, sortMatches } from '../verdict.ts';

/** An allow phrase, at its place in the text as typed. */
export interface Phrase extends Span {
  spelling: Spelling;
  typed: string;
}

const SCHEME = /[a-z][a-z\d]{1,15}:\/\/$/;
const MAX_SCHEME = 19;
const PORT_AND_PATH = /^(?::\d{1,5})?([/?#])?/;
const MAX_PORT = 7;
const MAX_PATH = 2000;

function isInPath(unit: number): boolean {
  const code = unit & CODE;
  return code < 0x80 ? code > 0x20 && !'<>"'.includes(String.fromCharCode(code)) : (unit & LETTER) !== 0;
}

/** Extends a host over its subdomains, scheme, port and path. */
function wholeLink(text: FoldedText, host: Span): Span {
  let { start, end } = wholeHost(text, host);
  start -= SCHEME.exec(text.folded(Math.max(0, start - MAX_SCHEME), start))?.[0].length ?? 0;
  const [port = '', path] = PORT_AND_PATH.exec(text.folded(end, Math.min(text.length, end + MAX_PORT))) ?? [];
  end += port.length;
  while (path !== undefined && end - host.end < MAX_PATH && isInPath(text.units[end])) end++;
  return { start, end };
}

/**
 * A phrase that begins inside a Latin word protects only that word: `le retard` is not in `middle retard`. Other
 * scripts may attach prefixes to a phrase.
 */
function protectedPart(text: FoldedText, { start, end }: Span): Span {
  if ((text.before(start) & text.units[start] & (LETTER | FOREIGN)) !== LETTER) return { start, end };
  const space = text.units.subarray(start, end).findIndex((unit) => (unit & SPACE) !== 0);
  return { start, end: space < 0 ? end : start + space };
}

export function phraseOf(text: FoldedText, occurrence: Occurrence): Phrase {
  const { spelling } = occurrence;
  const { start, end } = spelling.host === undefined ? protectedPart(text, occurrence) : wholeLink(text, occurrence);
  return { start: text.typedStart(start), end: text.typedEnd(end), spelling, typed: text.typed(start, end) };
}

function bare(text: string): string {
  return normalized(text, 'NFKC').toLowerCase().replace(/\s+/g, ' ');
}

/** An allow phrase that folds to the term itself protects only its own spelling: `año` does not protect `ano`. */
function protects(phrase: Phrase, occurrence: Occurrence): boolean {
  const { units, host } = phrase.spelling;
  if (host !== undefined) return true;
  const term = occurrence.spelling.units;
  if (units.length !== term.length || !units.every((unit, index) => same(unit, term[index]))) return true;
  return bare(phrase.typed) === bare(phrase.spelling.text);
}

/** Drops each match that lies wholly inside an allow phrase that applies to its dictionary. */
export function outsidePhrases(matches: Match[], phrases: Phrase[], dictionaries: readonly Dictionary[]): Match[] {
  if (phrases.length === 0) return matches;
  const covers = (phrase: Phrase, { end, profile, occurrence }: Match) => {
    const owner = phrase.spelling.profile.dictionary;
    if (owner !== profile.dictionary && dictionaries[owner].allowScope !== 'all') return false;
    return phrase.end >= end && (occurrence === undefined || protects(phrase, occurrence));
  };
  phrases.sort((a, b) => a.start - b.start);
  let next = 0;
  // These are the phrases that contain the start of the current match.
  let open: Phrase[] = [];
  return sortMatches(matches).filter((match) => {
    while (next < phrases.length && phrases[next].start <= match.start) open.push(phrases[next++]);
    open = open.filter((phrase) => phrase.end > match.start);
    return !open.some((phrase) => covers(phrase, match));
  });
}

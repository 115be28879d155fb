import type { FoldedText } from '../characters/folded-text.ts';
import { FILLER, LETTER, SPACE, UNSPACED, WORD } from '../characters/unit.ts';
import type { Span } from '../result.ts';
import { isOrdinary, isUnspacedWord } from './ordinary-words.ts';
import { isPunctuation, isQuantity, MAX_WORD, wordEnd, wordStart } from './words.ts';

const CONTRACTION = /^(\p{L}+)['`](?:s|t|d|m|ll|re|ve)$/u;
/** The same with a space for its apostrophe. A lone s is left out: `that s hit` is likelier a dodge. */
const SPACED_CONTRACTION = /^(?:\p{L}{2,}n t|(?:i|you|s?he|it|we|they|who|that) (?:d|m|ll|re|ve))$/u;
/** Past this many more characters on each side, punctuation is taken to part two real clauses. */
const CLAUSE = { before: 2, after: 4 };

/** A hit cut at its fillers, with its outer pieces grown to whole words. */
interface Cut {
  pieces: Span[];
  /** Whether every break has white space or punctuation in it, as between the words of a sentence. */
  natural: boolean;
  punctuated: boolean;
}

function cut(text: FoldedText, start: number, end: number, read: readonly number[]): Cut {
  const { units } = text;
  const result: Cut = { pieces: [], natural: true, punctuated: false };
  const isBreak = (at: number) => (units[at] & FILLER) !== 0 && ((units[at] & SPACE) !== 0 || !read.includes(at));
  const last = read[read.length - 1];
  let pieceStart = units[start] & UNSPACED ? start : wordStart(text, start);
  for (let at = start + 1; at < last; at++) {
    if (!isBreak(at)) continue;
    result.pieces.push({ start: pieceStart, end: at });
    let natural = false;
    for (; at < last && isBreak(at); at++) {
      result.punctuated ||= isPunctuation(units[at]);
      natural ||= isPunctuation(units[at]) || (units[at] & SPACE) !== 0;
    }
    result.natural &&= natural;
    pieceStart = at;
  }
  result.pieces.push({ start: pieceStart, end: units[end - 1] & UNSPACED ? end : wordEnd(text, end) });
  return result;
}

/** A word with the one before it, and the one character between them. */
function withWordBefore(text: FoldedText, { start, end }: Span): string {
  return start < 2 ? '' : text.folded(wordStart(text, start - 1), end);
}

/** `he'll`, but not `d'll`. */
function isContraction(words: string): boolean {
  const head = CONTRACTION.exec(words)?.[1];
  return head !== undefined && (head.length > 1 || isOrdinary(head));
}

/** Whether single letters with one separator go on past the hit to spell an ordinary word: `c l a s s`. */
function spellsLongerWord(text: FoldedText, { pieces }: Cut): boolean {
  const { units } = text;
  const separator = units[pieces[0].end];
  const isLoneLetter = (at: number) => at >= 0 && units[at] & LETTER && !((text.before(at) | units[at + 1]) & WORD);
  let before = '';
  let after = '';
  for (let at = pieces[0].start - 2; before.length < MAX_WORD && isLoneLetter(at); at -= 2) {
    if (units[at + 1] !== separator) break;
    before = text.folded(at, at + 1) + before;
  }
  for (let at = pieces[pieces.length - 1].end + 1; after.length < MAX_WORD && units[at - 1] === separator; at += 2) {
    if (!isLoneLetter(at)) break;
    after += text.folded(at, at + 1);
  }
  const own = pieces.map(({ start, end }) => text.folded(start, end)).join('');
  return before + after !== '' && isOrdinary(before + own + after);
}

function joinsSpacedWords(text: FoldedText, start: number, end: number, parts: Cut): boolean {
  const { pieces, natural } = parts;
  const words = pieces.map((piece) => text.folded(piece.start, piece.end));
  if (words.every((word) => word.length === 1)) {
    return isContraction(withWordBefore(text, pieces[0])) || spellsLongerWord(text, parts);
  }
  const pairs = pieces.map((piece) => withWordBefore(text, piece));
  if (pairs.some((pair) => isContraction(pair) || SPACED_CONTRACTION.test(pair))) return true;
  if (!natural && pieces[0].start === start && pieces[pieces.length - 1].end === end) return false;
  // A count beside a word: `5 hit`, `a 5s stun`.
  if (words.length === 2 && words.some(isQuantity) && words.some((word) => /^\p{L}+$/u.test(word))) return true;
  return words.every((word) => isOrdinary(word) || !/\p{L}/u.test(word));
}

function unspacedRun({ units }: FoldedText, from: number, direction: number, limit: number): number {
  let length = 0;
  while (length < limit && from + direction * length >= 0 && units[from + direction * length] & UNSPACED) length++;
  return length;
}

/** Whether the one break in a Chinese term is where a clause ends: 他很笨。蛋糕很好吃. */
function joinsClauses(text: FoldedText, { pieces, natural, punctuated }: Cut): boolean {
  if (pieces.length !== 2 || !natural) return false;
  const [head, tail] = pieces;
  const before = unspacedRun(text, head.start - 1, -1, CLAUSE.before);
  const after = unspacedRun(text, tail.end, 1, CLAUSE.after);
  if (punctuated && before === CLAUSE.before && after === CLAUSE.after) return true;
  const isWord = (start: number, end: number) => end - start > 1 && isUnspacedWord(text.folded(start, end));
  if (punctuated && isWord(head.start, head.end) && isWord(tail.start, tail.end)) return true;
  for (let more = 1; more <= 2; more++) {
    if (more <= after && isWord(tail.end - 1, tail.end + more)) return true;
    if (more <= before && isWord(head.start - more, head.start + 1)) return true;
  }
  return false;
}

/** Whether a hit with fillers is only ordinary text that happens to join. `read` is where the term's units lie. */
export function isOrdinaryJoin(text: FoldedText, start: number, end: number, read: readonly number[]): boolean {
  let flags = 0;
  for (const at of read) flags |= text.units[at];
  const parts = cut(text, start, end, read);
  if (parts.pieces.length < 2) return false;
  if (flags & UNSPACED) return joinsClauses(text, parts);
  return joinsSpacedWords(text, start, end, parts);
}

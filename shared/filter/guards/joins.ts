// Tells a term that was broken up with fillers from ordinary words that happen to join.
import type { FoldedText } from '../characters/folded-text.ts';
import { FILLER, LETTER, SPACE, UNSPACED, WORD } from '../characters/unit.ts';
import { type Alignment, Evasion } from '../matching/alignment.ts';
import type { Span } from '../result.ts';
import { isOrdinary, isUnspacedWord } from './ordinary-words.ts';
import { isQuantity, MAX_WORD, wordEnd, wordStart } from './words.ts';

/** This matches white space, and the punctuation that sentences put between words. */
const NATURAL_BREAK = /[ .,;:!?/…。、—"“”()[\]《》「」【】]/;
const SPACE_AND_SYMBOL = / [^ ]|[^ ] /;
const CONTRACTION = /^(\p{L}+)['`](?:s|t|d|m|ll|re|ve)$/u;
/**
 * This matches a contraction typed with a space for its apostrophe. It leaves out s, because `that s hit` is more
 * likely an evasion.
 */
const SPACED_CONTRACTION = /^(?:\p{L}{2,}n t|(?:i|you|s?he|it|we|they|who|that) (?:d|m|ll|re|ve))$/u;
const CLAUSE_END = /[,;:!?…。、]/;
const OPENING_BRACKET = /[([《「【“]/;
/** Punctuation is taken to separate two clauses when this many more characters stand before and after the term. */
const CLAUSE = { before: 2, after: 2 };
const KOREAN_SYLLABLE = /[가-힣]/;

/** Holds a hit that has been split into pieces at its fillers. */
interface SplitHit extends Alignment {
  /** The first and last pieces are extended to whole words. */
  pieces: Span[];
  /** These are the fillers between the pieces. */
  breaks: string[];
}

function splitAtFillers(text: FoldedText, alignment: Alignment): SplitHit {
  const { spelling, start, end, used, positions } = alignment;
  const { units } = text;
  const isBreak = (at: number) => units[at] & SPACE || (units[at] & FILLER && !positions.includes(at));
  const last = positions[positions.length - 1];
  const pieces: Span[] = [];
  let pieceStart = units[start] & UNSPACED ? start : wordStart(text, start);
  for (let at = start + 1; at < last; at++) {
    if (!isBreak(at)) continue;
    pieces.push({ start: pieceStart, end: at });
    while (at < last && isBreak(at)) at++;
    pieceStart = at;
  }
  pieces.push({ start: pieceStart, end: units[end - 1] & UNSPACED ? end : wordEnd(text, end) });
  const breaks = pieces.slice(1).map((piece, index) => text.folded(pieces[index].end, piece.start));
  return { spelling, start, end, used, positions, pieces, breaks };
}

const isRespelled = ({ used }: Alignment) => (used & (Evasion.leet | Evasion.stretch)) !== 0;

/** Returns a word together with the word before it and the one character between them. */
function withWordBefore(text: FoldedText, { start, end }: Span): string {
  return start < 2 ? '' : text.folded(wordStart(text, start - 1), end);
}

/** Tells whether some text is a contraction: `he'll` is one, and `d'll` is not. */
function isContraction(words: string): boolean {
  const head = CONTRACTION.exec(words)?.[1];
  return head !== undefined && (head.length > 1 || isOrdinary(head));
}

/** Tells whether the hit is part of a longer ordinary word that is spelled letter by letter, as in `c l a s s`. */
function spellsLongerWord(text: FoldedText, { spelling, pieces }: SplitHit, own: string): boolean {
  const { units } = text;
  const separator = units[pieces[0].end];
  const lettersFrom = (from: number, direction: 1 | -1) => {
    const letters: string[] = [];
    for (let at = from + 2 * direction; at >= 0 && letters.length < MAX_WORD; at += 2 * direction) {
      if (units[at - direction] !== separator || !(units[at] & LETTER) || units[at + direction] & WORD) break;
      letters.push(text.folded(at, at + 1));
    }
    return letters;
  };
  const before = lettersFrom(pieces[0].start, -1).reverse().join('');
  const after = lettersFrom(pieces[pieces.length - 1].start, 1).join('');
  const goesOn = (before !== '' && spelling.closedStart) || (after !== '' && spelling.closedEnd);
  return goesOn && isOrdinary(before + own + after);
}

/**
 * Tells whether a hit across a space is ordinary prose. Someone who splits a word to evade the filter seldom changes
 * more. So two of these three signs are enough: a piece is an ordinary word, the pieces match only with leet or
 * stretching, or a symbol stands beside the space (`Hi! I`, `dude :D`).
 */
function readsAsProse(hit: SplitHit, words: string[]): boolean {
  const { breaks } = hit;
  if (!breaks.some((each) => each.includes(' '))) return false;
  const bare = words.map((word) => word.replace(/^[(<]|!+$/g, ''));
  const signs = [
    bare.some((word) => word.length > 1 && isOrdinary(word)),
    isRespelled(hit),
    breaks.some((each) => SPACE_AND_SYMBOL.test(each)),
  ];
  return signs.filter(Boolean).length >= 2;
}

function joinsSpacedWords(text: FoldedText, hit: SplitHit): boolean {
  const { pieces, breaks } = hit;
  const last = pieces[pieces.length - 1];
  const words = pieces.map(({ start, end }) => text.folded(start, end));
  if (!words.some((word) => /\p{L}/u.test(word)) && words.some((word) => /\d/.test(word))) return true;
  if (words.every((word) => word.length === 1)) {
    if (isRespelled(hit) && isOrdinary(words.join(''))) return true;
    return isContraction(withWordBefore(text, pieces[0])) || spellsLongerWord(text, hit, words.join(''));
  }
  const pairs = pieces.map((piece) => withWordBefore(text, piece));
  if (pairs.some((pair) => isContraction(pair) || SPACED_CONTRACTION.test(pair))) return true;
  // The y of y'all is not a word by itself.
  if (/^\p{L}'\p{L}{2}/u.test(text.folded(last.start, Math.min(last.start + 4, text.length)))) return true;
  const natural = breaks.every((each) => NATURAL_BREAK.test(each));
  if (!natural && pieces[0].start === hit.start && last.end === hit.end) return false;
  // A number beside a word is a count, as in `5 hit` or `a 5s stun`.
  if (words.length === 2 && words.some(isQuantity) && words.some((word) => /^\p{L}+$/u.test(word))) return true;
  return words.every((word) => isOrdinary(word) || !/\p{L}/u.test(word)) || readsAsProse(hit, words);
}

function runOfLetters({ units }: FoldedText, from: number, direction: 1 | -1, limit: number): number {
  let length = 0;
  while (length < limit && units[from + direction * length] & (UNSPACED | WORD)) length++;
  return length;
}

/** Tells whether the only break in a Chinese term is the end of a clause, as in 他很笨。蛋糕很好吃. */
function joinsClauses(text: FoldedText, { pieces: [head, tail], breaks }: SplitHit): boolean {
  if (breaks.length !== 1 || !NATURAL_BREAK.test(breaks[0])) return false;
  const before = runOfLetters(text, head.start - 1, -1, CLAUSE.before);
  const after = runOfLetters(text, tail.end, 1, CLAUSE.after);
  const isWord = (start: number, end: number) => end - start > 1 && isUnspacedWord(text.folded(start, end));
  // An opening bracket starts a title, a remark or an emoticon such as [大哭].
  if (OPENING_BRACKET.test(breaks[0]) && after > 0) return true;
  if (CLAUSE_END.test(breaks[0])) {
    if (before === CLAUSE.before && after === CLAUSE.after) return true;
    if (isWord(head.start, head.end) && isWord(tail.start, tail.end)) return true;
  }
  // The character on one side of the break belongs to a word that lies outside the term.
  return [1, 2].some(
    (more) =>
      (more <= after && isWord(tail.end - 1, tail.end + more)) ||
      (more <= before && isWord(head.start - more, head.start + 1)),
  );
}

/** Korean has spaces, so a term that crosses one must begin and end with whole words. 다시 발 does not hold 시발. */
function joinsKoreanWords(text: FoldedText, { start, end, breaks }: SplitHit): boolean {
  const neighbours = text.folded(Math.max(0, start - 1), start) + text.folded(end, end + 1);
  return breaks.some((each) => NATURAL_BREAK.test(each)) && KOREAN_SYLLABLE.test(neighbours);
}

export function isOrdinaryJoin(text: FoldedText, alignment: Alignment): boolean {
  const hit = splitAtFillers(text, alignment);
  if (hit.breaks.length === 0) return false;
  if (KOREAN_SYLLABLE.test(hit.spelling.text)) return joinsKoreanWords(text, hit);
  return hit.positions.some((at) => text.units[at] & UNSPACED) ? joinsClauses(text, hit) : joinsSpacedWords(text, hit);
}

// Evasions let a term match far more text than its own spelling, and some of that text is innocent. Each guard in this
// file recognizes one kind of innocent text.
import type { FoldedText } from '../characters/folded-text.ts';
import { leetLetter } from '../characters/leet.ts';
import { CODE, codeOf, DIGIT, LETTER, SPACE, SYMBOL, same, stringOf, UNSPACED } from '../characters/unit.ts';
import { type Alignment, Evasion } from '../matching/alignment.ts';
import { isCaseStep } from '../matching/edges.ts';
import type { Spelling } from '../tables/spellings.ts';
import { isOrdinaryJoin } from './joins.ts';
import { isInOrdinaryWords } from './names.ts';
import { isKnown, isOrdinary, rarityOf } from './ordinary-words.ts';
import { isInLargerNumber, isQuantity, wordEnd, wordStart } from './words.ts';

type Guard = (text: FoldedText, alignment: Alignment) => boolean;

/** A number with fewer digits than this appears by chance in prices, dates and scores. */
const MIN_DIGITS_FOR_GROUPS = 6;
const MIN_LETTERS_TO_RUN_TOGETHER = 5;
const OPENING_MARK = /^[(<+|!¡]/;
const PUNCTUATION = /[.,;:!?/…。、—"“”()]/;
const NAME = /^\p{Lu}\p{Ll}+$/u;
const MODEL_NUMBER = /^[A-Z]\d+$/;
/** This matches a code of one letter and a number, or a number, or a word of one letter. */
const SHORT_CODE = /^(?:\p{L}?\d{1,3}|\d{1,3}\p{L}|[aiu])$/u;
const QUERY_BEFORE = /[?&][\w-]+=\S*$/;
const MAX_QUERY = 100;
/** A word whose parts are shorter than this, on average, is a random id. */
const MIN_PART_LETTERS = 3;
const SMALL_I = codeOf('i');
const SMALL_L = codeOf('l');

/** Returns the matched text, extended to whole words. */
function wordOf(text: FoldedText, { start, end }: Alignment): string {
  return text.folded(wordStart(text, start), wordEnd(text, end));
}

/** Spares words that join by chance (`the pen is`, `he'll`, `很笨。蛋糕`). It spares `2.50` for 250, but not `2 5 0`. */
const joinsByChance: Guard = (text, alignment) => {
  const { positions } = alignment;
  const { units } = alignment.spelling;
  if (!units.every((unit) => unit & DIGIT)) return isOrdinaryJoin(text, alignment);
  const spelledOut = units.length > 2 && positions.every((at, index) => index === 0 || at > positions[index - 1] + 1);
  return !spelledOut && units.length < MIN_DIGITS_FOR_GROUPS;
};

/** Spares a phrase's words in another role, such as `I heard a buzz. Off we go` for buzz off, or `kung fu` for f u. */
const isAnotherPhrase: Guard = (text, { spelling: { units, letters, flags }, used, positions }) =>
  units.some((unit, index) => {
    if ((unit & SPACE) === 0 || units[index + 1] & SPACE) return false;
    const gap = text.folded(positions[index], positions[index + 1]);
    if (gap === '') return letters < MIN_LETTERS_TO_RUN_TOGETHER && (flags & UNSPACED) === 0;
    return (used & Evasion.filler) === 0 && gap.includes(' ') && PUNCTUATION.test(gap);
  });

/** Spares numbers, prices and quantities, such as `7007`, `$455` and `4.5s`. */
const isNumber: Guard = (text, alignment) => isQuantity(wordOf(text, alignment));

/** Spares a run of one symbol, such as `$$$` or `|||`. */
const isOneSymbol: Guard = ({ units }, { start, positions }) =>
  (units[start] & SYMBOL) !== 0 && positions.every((at) => same(units[at], units[start]));

/** Spares an i that was read as an l, unless it is a capital in a word of small letters. */
const misreadsI: Guard = (text, { spelling: { units }, start, end, positions }) =>
  positions.some((at, index) => {
    if (!same(text.units[at], SMALL_I) || !same(units[index], SMALL_L)) return false;
    const [letter, word] = [text.typed(at, at + 1), text.typed(start, end)];
    return letter === letter.toLowerCase() || word === word.toUpperCase() || word.includes(' ');
  });

/** Spares an l that was read as an i when an i follows it (`pliss`), or when the word is a stretched one (`plss`). */
const misreadsL: Guard = (text, alignment) => {
  const { spelling, positions } = alignment;
  const at = positions.find((each, index) => same(text.units[each], SMALL_L) && same(spelling.units[index], SMALL_I));
  if (at === undefined) return false;
  return same(text.units[at + 1], SMALL_I) || isOrdinary(wordOf(text, alignment).replace(/(.)\1+/gu, '$1'));
};

/** Spares punctuation that was read as a letter: `(rap` is not crap, and `push!tower` only lacks a space. */
const isPunctuated: Guard = (text, alignment) => {
  const { spelling, start, end } = alignment;
  const word = wordOf(text, alignment);
  if (OPENING_MARK.test(word)) return !same(spelling.units[0], text.units[start]) && isOrdinary(word.slice(1));
  const pieces = word.split(/[!(<+|]+/);
  return word.length > end - start && pieces.length > 1 && pieces.every(isOrdinary);
};

/** Spares another known word, such as `good` for god, `fall` for fail, or `goodgame` for *god*. */
const isAnotherWord: Guard = (text, alignment) => {
  const { used, start, end } = alignment;
  return isKnown(wordOf(text, alignment)) || ((used & Evasion.stretch) !== 0 && isOrdinary(text.folded(start, end)));
};

/** Spares the stretched form of a more common word: `goooood` is good, not god. */
const stretchesAnotherWord: Guard = (text, alignment) => {
  const { spelling, start, end } = alignment;
  const term = stringOf(spelling.units);
  const withTerm = text.folded(wordStart(text, start), start) + term + text.folded(end, wordEnd(text, end));
  const doubled = wordOf(text, alignment).replace(/(.)\1{2,}/gu, '$1$1');
  return !doubled.includes(term) && rarityOf(doubled) < rarityOf(withTerm);
};

/** Spares a capitalised word inside a sentence that differs from the term by one inner letter, as in `ask Bonner`. */
const isName: Guard = (text, { spelling: { units }, start, end, positions }) => {
  if ((text.before(start) & SPACE) === 0 || (text.before(start - 1) & LETTER) === 0) return false;
  const doubled = end - start === units.length + 1 && positions[units.length - 1] === end - 1;
  const hasL = end - start === units.length && positions.some((at) => same(text.units[at], SMALL_L));
  return (doubled || (hasL && units.some((unit) => same(unit, SMALL_I)))) && NAME.test(text.typed(start, end));
};

/** Spares short codes, such as `A55`, `t1 t2` and `a 5/5`. Leet needs a word to stand in. */
const isShortCode: Guard = (text, alignment) => {
  const { start, end } = alignment;
  const codes = wordOf(text, alignment).split(/[ ,./:-]+/);
  if (codes.length === 1) return MODEL_NUMBER.test(text.typed(wordStart(text, start), wordEnd(text, end)));
  return codes.every((code) => SHORT_CODE.test(code));
};

/** Spares the values in a link's query string, such as `?id=1107`. */
const isInQuery: Guard = (text, { end }) =>
  (text.flags & SYMBOL) !== 0 && QUERY_BEFORE.test(text.folded(Math.max(0, end - MAX_QUERY), end));

/** Spares mentions whose `@` was read as a letter, such as `@f @g`. */
const isMention: Guard = (text, { start, end }) => / @\p{L}/u.test(text.folded(start, end));

/** Spares two words or a longer compound that a symbol joins: `pin-up`, `a_var`, `me@work`. */
const isCompound: Guard = (text, alignment) => {
  const pieces = wordOf(text, alignment).split(/[-_&?@]/);
  return pieces.length === 2 && pieces.every((piece) => isOrdinary(piece) && (piece.length > 1 || piece === 'a'));
};

/** Spares a word that only seems to have parts: `clASS`, `hell0`, or a random id. */
const isOneWord: Guard = (text, { start, end, used }) => {
  const { units } = text;
  const [from, to] = [wordStart(text, start), wordEnd(text, end)];
  let parts = 1;
  for (let at = from + 1; at < to; at++) if ((units[at] ^ units[at - 1]) & DIGIT || isCaseStep(text, at)) parts++;
  if (parts > 3 && to - from < MIN_PART_LETTERS * parts) return true;
  if (used & (Evasion.leet | Evasion.stretch) && isKnown(text.folded(start, end))) return true;
  const word = stringOf(units.subarray(from, to).map((unit) => (unit & DIGIT ? leetLetter(unit) : unit & CODE)));
  return isOrdinary(word) && word !== `${text.folded(start, end)}s`;
};

/** A guard runs only when the match used one of the evasions that are listed beside it. */
const GUARDS: [evasions: number, guard: Guard][] = [
  [Evasion.filler, joinsByChance],
  [Evasion.rejoined, isAnotherPhrase],
  [Evasion.leet, isNumber],
  [Evasion.leet, isShortCode],
  [Evasion.leet | Evasion.step | Evasion.blank, isInQuery],
  [Evasion.leet, isMention],
  [Evasion.leet, isOneSymbol],
  [Evasion.leet, misreadsI],
  [Evasion.leet, misreadsL],
  [Evasion.leet, isPunctuated],
  [Evasion.leet | Evasion.stretch | Evasion.rejoined, isAnotherWord],
  [Evasion.stretch, stretchesAnotherWord],
  [Evasion.leet | Evasion.stretch, isName],
  [Evasion.blank, isCompound],
  [Evasion.step, isOneWord],
  [Evasion.inName, isInOrdinaryWords],
];

/** Tells whether a match that needed evasions is innocent text. */
export function isInnocent(text: FoldedText, alignment: Alignment): boolean {
  return GUARDS.some(([evasions, guard]) => (alignment.used & evasions) !== 0 && guard(text, alignment));
}

/**
 * Tells whether a term is only a part of what was typed, although it has edges. The 250 of `1,250` is part of a number,
 * and the phrase f u is part of `f u n`.
 */
export function isPartOfMore(text: FoldedText, spelling: Spelling, start: number, end: number): boolean {
  const { units, flags, letters } = spelling;
  if ((flags & ~CODE) === DIGIT) return isInLargerNumber(text, start, end);
  const isSpelledOut = (flags & (SPACE | SYMBOL | DIGIT | UNSPACED)) === SPACE && units.length === 2 * letters - 1;
  if (!isSpelledOut || end - start !== units.length) return false;
  return isOrdinaryJoin(text, { spelling, start, end, used: 0, positions: units.map((_, at) => start + at) });
}

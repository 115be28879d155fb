// Evasions let a term match far more text than its own spelling, and some of that text is innocent. Each guard in this
// file recognizes one kind of innocent text. Guards never see a term that was typed as written.
import type { FoldedText } from '../characters/folded-text.ts';
import { codeOf, DIGIT, LETTER, SPACE, SYMBOL, same, stringOf, UNSPACED } from '../characters/unit.ts';
import { type Alignment, Evasion } from '../matching/alignment.ts';
import { isOrdinaryJoin } from './joins.ts';
import { isKnown, isOrdinary, rarityOf } from './ordinary-words.ts';
import { isQuantity, wordEnd, wordStart } from './words.ts';

type Guard = (text: FoldedText, alignment: Alignment) => boolean;

/** A number with fewer digits than this appears by chance in prices, dates and scores. */
const MIN_DIGITS_FOR_GROUPS = 6;
const MIN_LETTERS_TO_RUN_TOGETHER = 5;
const OPENING_MARK = /^[(<+|!¡]/;
const PUNCTUATION = /[.,;:!?/…。、—"“”()]/;
const NAME = /^\p{Lu}\p{Ll}+$/u;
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

/** A guard runs only when the match used one of the evasions that are listed beside it. */
const GUARDS: [evasions: number, guard: Guard][] = [
  [Evasion.filler, joinsByChance],
  [Evasion.rejoined, isAnotherPhrase],
  [Evasion.leet, isNumber],
  [Evasion.leet, isOneSymbol],
  [Evasion.leet, misreadsI],
  [Evasion.leet, misreadsL],
  [Evasion.leet, isPunctuated],
  [Evasion.leet | Evasion.stretch | Evasion.rejoined, isAnotherWord],
  [Evasion.stretch, stretchesAnotherWord],
  [Evasion.leet | Evasion.stretch, isName],
];

/** Tells whether a match that needed evasions is innocent text. */
export function isInnocent(text: FoldedText, alignment: Alignment): boolean {
  return GUARDS.some(([evasions, guard]) => (alignment.used & evasions) !== 0 && guard(text, alignment));
}

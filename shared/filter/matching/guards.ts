import type { FoldedText } from '../characters/folded-text.ts';
import { CODE, DIGIT, LETTER, SPACE, same, stringOf, WORD } from '../characters/unit.ts';
import type { Spelling } from '../tables/read.ts';
import { isOrdinaryJoin, isPunctuation, wordEnd, wordStart } from './joins.ts';
import { isOrdinary, rarityOf } from './ordinary-words.ts';
import { type Speller, Used } from './speller.ts';

/** A number, a price, or a number with its unit: 7007, $455, 45s. */
const QUANTITY = /^(?:[$€£¥+(<]? ?\d[^\p{L}$@]*\$?|\d{2,}\p{L})$/u;
/** A number of fewer digits turns up by chance in prices, dates and scores. */
const MIN_DIGITS_FOR_GROUPS = 6;
const OPENING_MARK = /^[(<+|!¡]/;
const MAX_STRETCHES_TRIED = 4;
const SMALL_I = 0x69;

/** Whether a stretched word is likelier to be another, ordinary one: goooood is good, not god. */
function stretchesOrdinaryWord(word: string, term: string): boolean {
  const runs = word.match(/(.)\1*/gsu) ?? [];
  if (runs.filter((run) => run.length > 2).length > MAX_STRETCHES_TRIED) return false;
  let readings = [''];
  for (const run of runs) {
    const lengths = run.length > 2 ? [1, 2] : [run.length];
    readings = readings.flatMap((reading) => lengths.map((length) => reading + run.slice(0, length)));
  }
  const bar = rarityOf(term);
  return readings.some((reading) => reading !== term && isOrdinary(reading) && rarityOf(reading) <= bar);
}

/** An i stands for an l only as a capital among small letters. */
function misreadsI(text: FoldedText, { units }: Spelling, read: readonly number[], typed: string): boolean {
  return read.some((at, index) => {
    if ((text.units[at] & CODE) !== SMALL_I || (units[index] & CODE) !== 0x6c) return false;
    return text.typed(at, at + 1) === text.typed(at, at + 1).toLowerCase() || typed === typed.toUpperCase();
  });
}

/** Whether a space in the term was typed as the end of a clause. */
function breaksPhrase(text: FoldedText, { units }: Spelling, read: readonly number[]): boolean {
  return units.some((unit, index) => {
    if ((unit & SPACE) === 0) return false;
    const gap = [...text.units.subarray(read[index], read[index + 1])];
    return gap.some(isPunctuation) && gap.some((each) => each & SPACE);
  });
}

/** Whether a match that needed evasions is innocent text all the same. */
export function isInnocent(
  text: FoldedText,
  spelling: Spelling,
  start: number,
  end: number,
  speller: Speller,
): boolean {
  const { used } = speller;
  const { units } = spelling;
  const read = speller.positions.slice(0, units.length);
  if (used & Used.filler) {
    if (units.every((unit) => unit & DIGIT)) {
      const spelledOut = units.length > 2 && read.every((at, index) => index === 0 || at > read[index - 1] + 1);
      return !spelledOut && units.length < MIN_DIGITS_FOR_GROUPS;
    }
    if (isOrdinaryJoin(text, start, end, read)) return true;
  } else if (used & Used.rejoined && breaksPhrase(text, spelling, read)) return true;
  if ((spelling.flags & WORD) === 0 || (used & ~(Used.filler | Used.space)) === 0) return false;

  const span = text.folded(start, end);
  const word = text.folded(wordStart(text, start), wordEnd(text, end));
  if (used & Used.leet) {
    if (QUANTITY.test(word) || misreadsI(text, spelling, read, text.typed(start, end))) return true;
    if (OPENING_MARK.test(span) && !same(units[0], text.units[start]) && isOrdinary(word.slice(1))) return true;
  }
  if (used & Used.filler || (spelling.flags & LETTER) === 0) return false;
  if (isOrdinary(word)) return true;
  return (used & Used.stretch) !== 0 && (isOrdinary(span) || stretchesOrdinaryWord(word, stringOf(units)));
}

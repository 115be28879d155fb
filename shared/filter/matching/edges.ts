// Says where a word may begin or end although a letter or a digit stands beside it.
import type { FoldedText } from '../characters/folded-text.ts';
import { CAPITAL, CODE, DIGIT, FOREIGN, LETTER, WORD } from '../characters/unit.ts';
import type { Spelling } from '../tables/spellings.ts';

/** A digit or a change of case is an edge only for terms with this many letters. */
const MIN_LETTERS = { digit: 4, case: 3 };
/** In Arabic, the conjunctions, the one-letter prepositions and the article are written as part of the next word. */
const ARABIC_PREFIX = /^[وف]?(?:[بك]?(?:ال)?|لل?|يا)$/;
const MAX_PREFIX = 4;

/** Tells quickly that neither an edge nor a step is before `at`. This is so for most candidates. */
export function isInsidePlainWord(text: FoldedText, at: number): boolean {
  const before = text.before(at);
  return text.plain && (before & (LETTER | FOREIGN)) === LETTER && (text.units[at] & CAPITAL) === 0;
}

/** Tells whether a word may begin at `at`. */
export function isStartEdge(text: FoldedText, at: number): boolean {
  const before = text.before(at);
  if ((before & WORD) === 0 || text.followsMarkup(at)) return true;
  if ((before & FOREIGN) === 0 || (text.units[at] & CODE) >> 8 !== 0x06) return false;
  let start = at;
  while (at - start <= MAX_PREFIX && text.before(start) & WORD) start--;
  return ARABIC_PREFIX.test(text.folded(start, at));
}

/** Tells whether a word may end at `at`. */
export function isEndEdge(text: FoldedText, at: number): boolean {
  return (text.units[at] & WORD) === 0 || text.followsMarkup(at);
}

/** Tells whether a new word begins at `at` in camelCase, as in `bigDarn` and `BIGDarn`. */
export function isCaseStep({ units }: FoldedText, at: number): boolean {
  if ((units[at] & CAPITAL) === 0 || (units[at - 1] & LETTER) === 0) return false;
  return (units[at - 1] & CAPITAL) === 0 || (units[at + 1] & (LETTER | CAPITAL)) === LETTER;
}

/**
 * Tells whether a digit or a change of case separates the term's end unit, at `inside`, from its neighbour at `outside`.
 * Such an edge is an evasion, so the guards check it.
 */
export function isStep(text: FoldedText, { evasions, letters }: Spelling, inside: number, outside: number): boolean {
  if (!evasions || (text.units[inside] & LETTER) === 0) return false;
  if (text.units[outside] & DIGIT) return letters >= MIN_LETTERS.digit;
  return letters >= MIN_LETTERS.case && isCaseStep(text, Math.max(inside, outside));
}

import { plainUnit } from './fold.ts';
import { CODE, codeOf, FILLER, SPACE, SYMBOL, same, WORD } from './unit.ts';

/** What each character may stand for. This is slang, not a property of the characters, so no standard lists it. */
const STANDS_FOR: Record<string, string> = {
  0: 'o',
  1: 'il',
  2: 'z',
  3: 'e',
  4: 'a',
  5: 's',
  6: 'g',
  7: 't',
  8: 'b',
  9: 'g',
  '@': 'a',
  $: 's',
  '!': 'il',
  '|': 'il',
  '+': 't',
  '(': 'c',
  '<': 'c',
  '¢': 'c',
  '©': 'c',
  '€': 'e',
  '£': 'e',
  '¥': 'y',
  '®': 'r',
  '§': 's',
  '¡': 'i',
  '×': 'x',
  v: 'u',
  l: 'i',
  // Only a capital I among small letters; the guards see to that.
  i: 'l',
};

const LIMIT = 0x2100;
/** By code point: a bit for each letter that it may stand for, and the letter that represents them in skeletons. */
const letterBits = new Int32Array(LIMIT);
const representatives = new Uint8Array(LIMIT);
for (const [character, letters] of Object.entries(STANDS_FOR)) {
  for (const letter of letters) letterBits[codeOf(character)] |= 1 << (codeOf(letter) - 0x61);
  representatives[codeOf(character)] = codeOf(letters.replace('l', 'i'));
}

const STAR = 0x2a;
const EXCLAMATION_MARK = 0x21;
/** How far from an ambiguous filler the rest of its word can be. */
const REACH = 4;

/** Whether `unit` is leet for `letter`. */
export function standsFor(unit: number, letter: number): boolean {
  const bit = (letter & CODE) - 0x61;
  return (unit & CODE) < LIMIT && bit >= 0 && bit < 26 && ((letterBits[unit & CODE] >> bit) & 1) === 1;
}

/** The skeleton code of the letter that a unit may stand for, or 0. */
export function leetLetter(unit: number): number {
  return (unit & CODE) < LIMIT ? representatives[unit & CODE] : 0;
}

/**
 * A unit's code in a skeleton: 0 for a filler, and one code for all letters and digits that can pass for each other.
 * With repeats taken out too, a term and its evasive spellings have one skeleton.
 */
export function skeletonCode(unit: number): number {
  return unit & FILLER ? 0 : leetLetter(unit) || unit & CODE;
}

/** Whether a filler may be a letter in disguise instead. */
export function isAmbiguous(unit: number): boolean {
  return (unit & SYMBOL) !== 0 && (leetLetter(unit) !== 0 || (unit & CODE) === STAR);
}

/** Whether the unit at `at` is a star that may hide a letter. Beside a space it is emphasis, and of a run one will do. */
export function starsOutLetter(units: Int32Array, at: number): boolean {
  return (
    same(units[at], STAR) && at > 0 && !same(units[at - 1], STAR) && ((units[at - 1] | units[at + 1]) & SPACE) === 0
  );
}

/** Whether a letter, a digit or other leet lies within reach of `at`, in the direction given. */
function hasPartner(text: string, at: number, direction: 1 | -1): boolean {
  const own = plainUnit(text.charCodeAt(at));
  const steps = Math.min(REACH, direction > 0 ? text.length - 1 - at : at);
  for (let step = 1; step <= steps; step++) {
    const unit = plainUnit(text.charCodeAt(at + direction * step));
    if (unit & WORD || (unit !== own && isAmbiguous(unit))) return true;
  }
  return false;
}

/** Whether the ambiguous filler at `at` needs a closer look. A closing `!`, or a bracket in Chinese, does not. */
export function mayBeLetter(text: string, at: number): boolean {
  if (hasPartner(text, at, 1)) return true;
  return (plainUnit(text.charCodeAt(at)) & CODE) !== EXCLAMATION_MARK && hasPartner(text, at, -1);
}

import { plainUnit } from './fold.ts';
import { CODE, codeOf, FILLER, LETTER, SPACE, SYMBOL, same, WORD } from './unit.ts';

/** These are the letters that each character may stand for. Leet is slang, so no standard lists it. */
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
  // The guards accept this only for a capital I among small letters.
  i: 'l',
};

const LIMIT = 0x2100;
/** For each code point, these hold a bit for each letter that it may stand for, and its letter in skeletons. */
const letterBits = new Int32Array(LIMIT);
const representatives = new Uint8Array(LIMIT);
for (const [character, letters] of Object.entries(STANDS_FOR)) {
  for (const letter of letters) letterBits[codeOf(character)] |= 1 << (codeOf(letter) - 0x61);
  representatives[codeOf(character)] = codeOf(letters.replace('l', 'i'));
}

const STAR = 0x2a;
/** Like a star, these symbols may blank out a letter. They have other uses, so they need a letter on each side. */
const BLANKS = new Uint8Array(0x80);
for (const symbol of '#%&?^@$') BLANKS[codeOf(symbol)] = 1;
/** These blanks also join words, so they count only beside the first or the last two letters of a word. */
const JOINS_WORDS = 2;
for (const symbol of '-_') BLANKS[codeOf(symbol)] = JOINS_WORDS;
const EXCLAMATION_MARK = 0x21;
/** The rest of a word is at most this many characters away from a symbol that stands for one of its letters. */
const REACH = 4;

/** Tells whether `unit` is leet for `letter`. */
export function standsFor(unit: number, letter: number): boolean {
  const bit = (letter & CODE) - 0x61;
  return (unit & CODE) < LIMIT && bit >= 0 && bit < 26 && ((letterBits[unit & CODE] >> bit) & 1) === 1;
}

/** Returns the skeleton code of the letter that a unit may stand for, or 0 if there is none. */
export function leetLetter(unit: number): number {
  return (unit & CODE) < LIMIT ? representatives[unit & CODE] : 0;
}

/**
 * Returns a unit's code in a skeleton. A skeleton is a text without fillers and repeats, in which all letters and
 * digits that can stand for each other have one code. A term and its evasions therefore have the same skeleton. The
 * code of a filler is 0.
 */
export function skeletonCode(unit: number): number {
  return unit & FILLER ? 0 : leetLetter(unit) || unit & CODE;
}

export function isBlank(unit: number): boolean {
  return (unit & CODE) < BLANKS.length && BLANKS[unit & CODE] !== 0;
}

/** Tells whether the unit at `at` is a symbol other than a star that may hide a letter, as in `d#rn`. */
export function blanksOutLetter(units: Int32Array, at: number): boolean {
  if (at === 0 || !isBlank(units[at]) || (units[at - 1] & units[at + 1] & LETTER) === 0) return false;
  if (at < 3 || BLANKS[units[at] & CODE] !== JOINS_WORDS) return true;
  return (units[at - 3] & units[at - 2] & units[at + 2] & LETTER) === 0 || (units[at + 3] & LETTER) === 0;
}

const unitAt = (text: string, at: number) => (at >= 0 && at < text.length ? plainUnit(text.charCodeAt(at)) : 0);

/** Does the same for a text that has not been folded. */
function mayBlankOutLetter(text: string, at: number, blank: number): boolean {
  if ((unitAt(text, at + 1) & unitAt(text, at - 1) & LETTER) === 0) return false;
  if (BLANKS[blank & CODE] !== JOINS_WORDS) return true;
  return (unitAt(text, at - 3) & unitAt(text, at - 2) & unitAt(text, at + 2) & unitAt(text, at + 3) & LETTER) === 0;
}

/** Tells whether a filler is leet or a star. */
export function isAmbiguous(unit: number): boolean {
  return (unit & SYMBOL) !== 0 && (leetLetter(unit) !== 0 || (unit & CODE) === STAR);
}

/**
 * Tells whether the unit at `at` is a star that may hide a letter. A star beside a space is emphasis, and in a run of
 * stars only the first one counts.
 */
export function starsOutLetter(units: Int32Array, at: number): boolean {
  return (
    same(units[at], STAR) && at > 0 && !same(units[at - 1], STAR) && ((units[at - 1] | units[at + 1]) & SPACE) === 0
  );
}

/** Tells whether a letter, a digit or a different leet symbol is near `at`, in the given direction. */
function hasPartner(text: string, at: number, direction: 1 | -1): boolean {
  const own = plainUnit(text.charCodeAt(at));
  const steps = Math.min(REACH, direction > 0 ? text.length - 1 - at : at);
  for (let step = 1; step <= steps; step++) {
    const unit = plainUnit(text.charCodeAt(at + direction * step));
    if (unit & WORD || (unit !== own && isAmbiguous(unit))) return true;
  }
  return false;
}

/**
 * Tells whether the filler at `at` may be a letter of a word. A final `!` or a bracket in Chinese text cannot be one.
 */
export function mayBeLetter(text: string, at: number): boolean {
  const unit = plainUnit(text.charCodeAt(at));
  if (!isAmbiguous(unit)) return isBlank(unit) && mayBlankOutLetter(text, at, unit);
  if (hasPartner(text, at, 1)) return true;
  return (unit & CODE) !== EXCLAMATION_MARK && hasPartner(text, at, -1);
}

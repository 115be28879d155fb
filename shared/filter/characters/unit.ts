/**
 * A unit is one folded character stored in one integer. The low 21 bits hold its code point, and the higher bits hold
 * the flags that follow. Zero means no character, and it ends every folded text.
 */
export const CODE = 0x1fffff;

/** The unit is a letter of a script that puts spaces between words. */
export const LETTER = 1 << 21;
export const DIGIT = 1 << 22;
/** The unit is a letter of a script whose terms need no edge, such as Chinese, Japanese, Korean or Thai. */
export const UNSPACED = 1 << 23;
export const SPACE = 1 << 24;
/** The unit is punctuation, an emoji or any other visible character. */
export const SYMBOL = 1 << 25;
/** The unit is a mark that changes the letter before it, such as a vowel sign. It also has that letter's flags. */
export const MARK = 1 << 26;
/** The unit belongs to the same character as the unit before it, as in an emoji sequence. */
export const JOINED = 1 << 27;
/** The unit was typed in an alphabet other than Latin. */
export const FOREIGN = 1 << 28;
/** The unit is a Latin letter that was typed with an accent. */
export const ACCENTED = 1 << 29;
/** The unit is a letter that was typed as a capital. */
export const CAPITAL = 1 << 30;

export const WORD = LETTER | DIGIT;
export const FILLER = SPACE | SYMBOL;

/** Tells whether two units are the same character after folding. */
export function same(a: number, b: number): boolean {
  return ((a ^ b) & CODE) === 0;
}

export function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/**
 * Converts units to a string. A country's flag has a code past the end of Unicode, so it becomes the last code point.
 */
export function stringOf(units: ArrayLike<number>, start = 0, end = units.length): string {
  let text = '';
  for (let at = start; at < end; at++) text += String.fromCodePoint(Math.min(units[at] & CODE, 0x10ffff));
  return text;
}

/**
 * A unit is one folded character in one integer: its code point in the low 21 bits and the flags below above them.
 * Zero is no character, and ends every folded text.
 */
export const CODE = 0x1fffff;

/** A letter of a script that writes spaces. */
export const LETTER = 1 << 21;
export const DIGIT = 1 << 22;
/** A letter of a script that writes none, such as Chinese, Japanese or Thai. */
export const UNSPACED = 1 << 23;
export const SPACE = 1 << 24;
/** Punctuation, emoji and whatever else is visible. */
export const SYMBOL = 1 << 25;
/** A vowel sign or the like: it changes the letter before it, and shares that letter's flags. */
export const MARK = 1 << 26;
/** Part of the same character as the unit before, as in an emoji sequence. */
export const JOINED = 1 << 27;
/** Typed in an alphabet other than Latin. */
export const FOREIGN = 1 << 28;

export const WORD = LETTER | DIGIT;
export const FILLER = SPACE | SYMBOL;

/** Whether two units are the same character once folded. */
export function same(a: number, b: number): boolean {
  return ((a ^ b) & CODE) === 0;
}

export function codeOf(character: string): number {
  return character.codePointAt(0) ?? 0;
}

/** Units as text. A flag, whose code lies past the end of Unicode, becomes the last code point. */
export function stringOf(units: ArrayLike<number>, start = 0, end = units.length): string {
  let text = '';
  for (let at = start; at < end; at++) text += String.fromCodePoint(Math.min(units[at] & CODE, 0x10ffff));
  return text;
}

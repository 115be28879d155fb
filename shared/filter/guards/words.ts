import type { FoldedText } from '../characters/folded-text.ts';
import { WORD } from '../characters/unit.ts';

/** No ordinary word is longer than this, so guards never look further. */
export const MAX_WORD = 32;

/** This matches a number, a price, or a number with its unit: 7007, $455, 4.5s, 1st. */
const QUANTITY = /^[$€£¥+(<]? ?\d[^\p{L}$@!|]*(?:\$|\p{L}|st|nd|rd|th|[ap]m|[kmg][bgms]|hp|xp|min|sec)?$/u;

export function wordStart({ units }: FoldedText, from: number): number {
  let start = from;
  while (start > 0 && from - start < MAX_WORD && units[start - 1] & WORD) start--;
  return start;
}

export function wordEnd({ units }: FoldedText, from: number): number {
  let end = from;
  while (end - from < MAX_WORD && units[end] & WORD) end++;
  return end;
}

export function isQuantity(word: string): boolean {
  return QUANTITY.test(word);
}

/** Tells whether some digits are a part of an amount such as 1,250 or 250.5. */
export function isInLargerNumber(text: FoldedText, start: number, end: number): boolean {
  const before = text.folded(Math.max(0, start - 2), start);
  const after = text.folded(end, Math.min(text.length, end + 5));
  return (
    (before[1] === ',' ? end - start === 3 && /^\d/.test(before) : /^\d\.$/.test(before)) ||
    /^(?:\.\d|,\d{3}(?!\d))/.test(after)
  );
}

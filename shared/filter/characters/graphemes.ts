import { NOT_PLAIN, plainUnit } from './fold.ts';

/** The segmenter's cost for each grapheme grows with its whole input, so it only ever sees this much. */
const WINDOW = 128;
const INVISIBLE = /^(?:(?!\p{White_Space})[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}])+$/u;

let segmenter: Intl.Segmenter | undefined;

function segment(text: string): Intl.Segments {
  segmenter ??= new Intl.Segmenter('en', { granularity: 'grapheme' });
  return segmenter.segment(text);
}

const isPlainAt = (text: string, at: number) => plainUnit(text.charCodeAt(at)) !== NOT_PLAIN;

function isBoundary(text: string, at: number): boolean {
  if (at <= 0 || at >= text.length) return true;
  if (isPlainAt(text, at) && isPlainAt(text, at - 1)) return true;
  // A window that began inside a flag would pair the regional indicators wrongly.
  let from = Math.max(0, at - WINDOW / 4);
  if (from > 0 && /^\p{RI}/u.test(text.slice(from, from + 2))) from = startOfFlag(text, from);
  return segment(text.slice(from, at + 2)).containing(at - from)?.index === at - from;
}

function startOfFlag(text: string, at: number): number {
  let first = at;
  while (text.charCodeAt(first - 2) === 0xd83c && text.charCodeAt(first - 1) >= 0xdde6) {
    if (text.charCodeAt(first - 1) > 0xddff) break;
    first -= 2;
  }
  return at - ((at - first) % 4);
}

/** The start of the grapheme that holds position `at`. */
export function floorToGrapheme(text: string, at: number): number {
  let start = at;
  while (!isBoundary(text, start)) start--;
  return start;
}

/** The first position from `at` on that splits no grapheme. */
export function ceilToGrapheme(text: string, at: number): number {
  let end = at;
  while (!isBoundary(text, end)) end++;
  return end;
}

/** The characters of a text that a reader sees. */
export function visibleGraphemes(text: string): string[] {
  const graphemes: string[] = [];
  for (let at = 0; at < text.length; ) {
    const end = ceilToGrapheme(text, Math.min(at + WINDOW, text.length));
    for (const { segment: each } of segment(text.slice(at, end))) if (!INVISIBLE.test(each)) graphemes.push(each);
    at = end;
  }
  return graphemes;
}

export function countVisible(text: string, start: number, end: number): number {
  for (let at = start; at < end; at++) if (!isPlainAt(text, at)) return visibleGraphemes(text.slice(start, end)).length;
  return end - start;
}

import type { Span } from '../result.ts';
import { NOT_PLAIN, plainUnit } from './fold.ts';

/** The segmenter's cost for each grapheme grows with its input, so it gets about this many characters at a time. */
const WINDOW = 64;
const INVISIBLE = /^(?:(?!\p{White_Space})[\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}])+$/u;

let segmenter: Intl.Segmenter | undefined;

const isPlainAt = (text: string, at: number) => plainUnit(text.charCodeAt(at)) !== NOT_PLAIN;

/** Tells whether `at` is certainly between two graphemes. If it returns false, only the segmenter can decide. */
function isSureBoundary(text: string, at: number): boolean {
  return at <= 0 || at >= text.length || (isPlainAt(text, at - 1) && isPlainAt(text, at));
}

/** Splits a text into the characters that a reader would count, in linear time. */
function graphemesOf(text: string): string[] {
  const graphemes: string[] = [];
  for (let start = 0, window = WINDOW; start < text.length; ) {
    let end = start + 1;
    while (end - start < window && !isSureBoundary(text, end)) end++;
    if (end === start + 1) {
      graphemes.push(text[start++]);
      continue;
    }
    segmenter ??= new Intl.Segmenter('en', { granularity: 'grapheme' });
    // A window may end inside a grapheme, so its last two graphemes are left for the next window.
    const found = Array.from(segmenter.segment(text.slice(start, end)), ({ segment }) => segment);
    if (!isSureBoundary(text, end)) found.splice(-2);
    window = found.length === 0 ? 2 * window : WINDOW;
    for (const grapheme of found) start += grapheme.length;
    graphemes.push(...found);
  }
  return graphemes;
}

/** Grows each span, in place, until it splits no grapheme of the text. */
export function growToGraphemes(text: string, spans: readonly Span[]): void {
  if (spans.every(({ start, end }) => isSureBoundary(text, start) && isSureBoundary(text, end))) return;
  // For each position, this holds the grapheme that contains it.
  const holders: Span[] = [];
  for (const { length } of graphemesOf(text)) {
    const grapheme = { start: holders.length, end: holders.length + length };
    while (holders.length < grapheme.end) holders.push(grapheme);
  }
  for (const span of spans) {
    span.start = holders[span.start].start;
    span.end = holders[span.end - 1].end;
  }
}

/** Returns the graphemes of a text, without the invisible ones. */
export function visibleGraphemes(text: string): string[] {
  return graphemesOf(text).filter((grapheme) => !INVISIBLE.test(grapheme));
}

export function countVisible(text: string, start: number, end: number): number {
  for (let at = start; at < end; at++) if (!isPlainAt(text, at)) return visibleGraphemes(text.slice(start, end)).length;
  return end - start;
}

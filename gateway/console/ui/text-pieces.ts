/**
 * Cuts a user's text into pieces that are safe to draw. This file does not use the DOM, so it can be tested in Node.
 */
import type { Span } from '../../../shared/filter/result.ts';

export interface Piece {
  /** A hidden piece holds a label in place of its text, such as `U+202E`, `U+200B ×40`, `U+200B +39` or `↵ ×400`. */
  text: string;
  hidden: boolean;
}

export interface Run {
  marked: boolean;
  pieces: Piece[];
}

/**
 * Matches characters that draw nothing or rearrange the text around them: controls, direction overrides, joiners, blank
 * letters and halves of surrogate pairs.
 */
const INVISIBLE = String.raw`[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u2800]`;

// Joiners and selectors are left alone inside an emoji, and in the scripts that need joiners for spelling. Tag
// characters are left alone only in the three real flags, because they can hide a whole sentence. Combining marks
// after the fourth are labelled, because they would cover other lines.
const EMOJI = String.raw`\p{Extended_Pictographic}[\uFE0E\uFE0F\p{Emoji_Modifier}]?`;
const FLAG = String.raw`\u{1F3F4}\u{E0067}\u{E0062}[\u{E0061}-\u{E007A}]{3}\u{E007F}`;
const JOINING = String.raw`[\p{sc=Arabic}\p{sc=Devanagari}\p{sc=Bengali}\p{sc=Sinhala}\p{sc=Malayalam}\p{sc=Kannada}\p{sc=Telugu}]`;
const HARMLESS = String.raw`${FLAG}|${EMOJI}(?:\u200D${EMOJI})*|[#*0-9]\uFE0F\u20E3|(?<=${JOINING})[\u200C\u200D](?=${JOINING})`;
/** Matches three or more blank lines, or a very long run of spaces. Either can push the rest of a message out of sight. */
const GAP = String.raw`\n(?:[\p{Zs}\t\r]*\n){3,}|[\p{Zs}\t]{20,}`;
const SUSPECT = new RegExp(String.raw`${HARMLESS}|(${GAP}|(?:(?![\t\n]|\r\n)${INVISIBLE})+|(?<=\p{M}{4})\p{M}+)`, 'gu');

function labelOf(hidden: string): string {
  if (hidden.startsWith('\n')) return `↵ ×${hidden.split('\n').length - 1}`;
  const [first, ...rest] = hidden;
  const name = `U+${(first.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}`;
  if (rest.length === 0) return name;
  return rest.every((other) => other === first) ? `${name} ×${rest.length + 1}` : `${name} +${rest.length}`;
}

export function piecesOf(text: string): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  for (const { 1: hidden, index } of text.matchAll(SUSPECT)) {
    if (hidden === undefined) continue;
    if (index > from) pieces.push({ text: text.slice(from, index), hidden: false });
    pieces.push({ text: labelOf(hidden), hidden: true });
    from = index + hidden.length;
  }
  if (from < text.length) pieces.push({ text: text.slice(from), hidden: false });
  return pieces;
}

/** Returns the text with its hidden characters labelled, for places that take only a string, such as an attribute. */
export const plainText = (text: string): string =>
  piecesOf(text)
    .map((piece) => (piece.hidden ? `[${piece.text}]` : piece.text))
    .join('');

/** Splits the text into marked and unmarked runs. Spans that overlap become one marked run. */
export function runsOf(text: string, spans: readonly Span[]): Run[] {
  const merged: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  const edges = [0, ...merged.flatMap(({ start, end }) => [start, end])];
  return edges
    .map((edge, index) => ({ marked: index % 2 === 1, pieces: piecesOf(text.slice(edge, edges[index + 1])) }))
    .filter((run) => run.pieces.length > 0);
}

const EXCERPT_LENGTH = 200;
const EXCERPT_LEAD = 24;

/** Shortens a long message to the part around its first hit, and moves the spans to match. */
export function excerptOf(text: string, spans: readonly Span[]): { text: string; spans: Span[] } {
  const whole = (at: number) => (/[\uDC00-\uDFFF]/.test(text[at] ?? '') ? at - 1 : at);
  const first = spans[0]?.start ?? 0;
  const from = first > 2 * EXCERPT_LEAD ? whole(first - EXCERPT_LEAD) : 0;
  const to = whole(from + EXCERPT_LENGTH);
  const lead = from > 0 ? '…' : '';
  const moved = (at: number) => Math.min(at, to) - from + lead.length;
  return {
    text: lead + text.slice(from, to) + (to < text.length ? '…' : ''),
    spans: spans.filter(({ start }) => start < to).map(({ start, end }) => ({ start: moved(start), end: moved(end) })),
  };
}

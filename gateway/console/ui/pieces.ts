/** Cuts a stranger's text into pieces that are safe to draw. No DOM here. */
import type { Span } from '../../../shared/filter/result.ts';

export interface Piece {
  /** For a hidden piece, a label such as `U+202E`, `U+200B ×40` or `U+200B +39`. */
  text: string;
  hidden: boolean;
}

export interface Run {
  marked: boolean;
  pieces: Piece[];
}

/** What draws nothing, or steers the text around it: controls, bidi overrides, joiners, blank "letters", half pairs. */
const UNSEEN = String.raw`[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u2800]`;

// An emoji owns its joiners and selectors, and so do the scripts that spell with joiners. Only the three real flags
// own tag characters, which can otherwise carry a whole unseen sentence. Marks past the fourth would climb over
// other lines.
const EMOJI = String.raw`\p{Extended_Pictographic}[\uFE0E\uFE0F\p{Emoji_Modifier}]?`;
const FLAG = String.raw`\u{1F3F4}\u{E0067}\u{E0062}[\u{E0061}-\u{E007A}]{3}\u{E007F}`;
const JOINING = String.raw`[\p{sc=Arabic}\p{sc=Devanagari}\p{sc=Bengali}\p{sc=Sinhala}\p{sc=Malayalam}\p{sc=Kannada}\p{sc=Telugu}]`;
const INNOCENT = String.raw`${FLAG}|${EMOJI}(?:\u200D${EMOJI})*|[#*0-9]\uFE0F\u20E3|(?<=${JOINING})[\u200C\u200D](?=${JOINING})`;
const SUSPECT = new RegExp(String.raw`${INNOCENT}|((?:(?![\t\n]|\r\n)${UNSEEN})+|(?<=\p{M}{4})\p{M}+)`, 'gu');

function labelOf(hidden: string): string {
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

/** For where only a string can go, such as an attribute. */
export const plain = (text: string): string =>
  piecesOf(text)
    .map((piece) => (piece.hidden ? `[${piece.text}]` : piece.text))
    .join('');

/** The text in order, with each stretch of overlapping spans as one marked run. */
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

/** For a list: the stretch of a long message in which its first hit is, with the spans moved to match. */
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

import type { Span } from '../result.ts';
import { firstFrom } from '../sorted.ts';
import { type DialectIndex, tokenAt } from './dialects.ts';

const RIGHT_TO_LEFT_OVERRIDE = '\u202e';
const OVERRIDE_CODE = RIGHT_TO_LEFT_OVERRIDE.charCodeAt(0);
/** An override lasts until another one, the end of the line, or the character that ends it. */
const ENDS_OVERRIDE = /^[\u202c-\u202e\r\n]/;
/** These stay with the character before them when the order is reversed. */
const FOLLOWS_CHARACTER = /^[\p{M}\udc00-\udfff]/u;

/** A part of the text as shown, with its place in the text as typed. */
interface Piece extends Span {
  text: string;
  /** This is true for text that is shown as typed. */
  isCopy: boolean;
}

/** Splits each copied piece into its UTF-16 units. */
function unitsOf(pieces: readonly Piece[]): Piece[] {
  return pieces.flatMap((piece) => {
    if (!piece.isCopy) return piece;
    return piece.text
      .split('')
      .map((text, at) => ({ text, start: piece.start + at, end: piece.start + at + 1, isCopy: true }));
  });
}

/**
 * The filter cannot know which markup a chat draws, so a text with markup is checked twice, and a hit in either reading
 * counts:
 *
 *   typed   oh <b>da</b>r&#110; §cit
 *   plain   oh    da    r______ §cit     names and ids are blank, and every position is the same
 *   shown   oh |da|rn |it                each | is invisible, and is also an edge
 */
export class Readings {
  readonly plain: string;
  readonly shown: string;
  /** These are the spans of the markup that a mask leaves whole, in order. */
  readonly tags: readonly Span[];
  readonly #pieces: readonly Piece[];
  /** For each piece, this holds where it ends in `shown`. */
  readonly #shownEnds: number[] = [];
  readonly #tagEnds: number[];

  constructor(plain: string, pieces: readonly Piece[], tags: readonly Span[]) {
    this.plain = plain;
    this.shown = pieces.map(({ text }) => text).join('');
    this.tags = tags;
    this.#tagEnds = tags.map(({ end }) => end);
    this.#pieces = pieces;
    for (const { text } of pieces) this.#shownEnds.push((this.#shownEnds.at(-1) ?? 0) + text.length);
  }

  /** Moves a span of `shown`, in place, to the same characters in the text as typed. */
  moveToTyped(span: Span): void {
    const ends = this.#shownEnds;
    let [start, end] = [this.plain.length, 0];
    for (let index = firstFrom(ends, span.start + 1), from = span.start; from < span.end; from = ends[index++]) {
      const piece = this.#pieces[index];
      if (piece.text === '') continue;
      // A copy is matched unit by unit. Any part of another piece stands for all that was typed for it.
      const shift = piece.end - ends[index];
      start = Math.min(start, piece.isCopy ? from + shift : piece.start);
      end = Math.max(end, piece.isCopy ? Math.min(span.end + shift, piece.end) : piece.end);
    }
    span.start = start;
    span.end = end;
  }

  /** Tells whether a typed position lies strictly inside a tag. */
  isInsideTag(position: number): boolean {
    const tag = this.tags[firstFrom(this.#tagEnds, position + 1)];
    return tag !== undefined && tag.start < position;
  }
}

function inShownOrder(pieces: readonly Piece[]): Piece[] {
  const ordered: Piece[] = [];
  for (let at = 0; at < pieces.length; ) {
    ordered.push(pieces[at]);
    if (pieces[at++].text !== RIGHT_TO_LEFT_OVERRIDE) continue;
    const characters: Piece[][] = [];
    for (; at < pieces.length && !ENDS_OVERRIDE.test(pieces[at].text); at++) {
      if (characters.length === 0 || !FOLLOWS_CHARACTER.test(pieces[at].text)) characters.push([]);
      characters[characters.length - 1].push(pieces[at]);
    }
    for (const piece of characters.reverse().flat()) ordered.push(piece);
  }
  return ordered;
}

/** Returns the readings of a text, or undefined if it has no markup. */
export function readMarkup(source: string, dialects: DialectIndex): Readings | undefined {
  for (let at = 0; at < source.length; at++) {
    const code = source.charCodeAt(at);
    if (code === OVERRIDE_CODE || (dialects.groupOf[code] !== 0 && tokenAt(source, at, dialects)))
      return readTokens(source, at, dialects);
  }
  return undefined;
}

function readTokens(source: string, from: number, dialects: DialectIndex): Readings {
  const pieces: Piece[] = [];
  const tags: Span[] = [];
  // Joining these gives one flat string. A string that was made with + would slow the scans of all other texts too.
  const plain: string[] = [];
  let copied = 0;
  const copyUpTo = (end: number) => {
    const text = source.slice(copied, end);
    pieces.push({ text, start: copied, end, isCopy: true });
    plain.push(text);
  };
  for (let start = from; start < source.length; start++) {
    const token = dialects.groupOf[source.charCodeAt(start)] === 0 ? undefined : tokenAt(source, start, dialects);
    if (token === undefined) continue;
    copyUpTo(start);
    plain.push(token.plain);
    copied = start + token.plain.length;
    pieces.push({ text: token.shown, start, end: copied, isCopy: false });
    if (token.isTag) tags.push({ start, end: copied });
    start = copied - 1;
  }
  copyUpTo(source.length);
  const reversed = pieces.some(({ text }) => text.includes(RIGHT_TO_LEFT_OVERRIDE));
  return new Readings(plain.join(''), reversed ? inShownOrder(unitsOf(pieces)) : pieces, tags);
}

import type { Span } from '../result.ts';
import { type DialectIndex, tokenAt } from './dialects.ts';

const RIGHT_TO_LEFT_OVERRIDE = '\u202e';
/** An override lasts until another one, the end of the line, or the character that ends it. */
const ENDS_OVERRIDE = /^[\u202c-\u202e\r\n]/;
/** These stay with the character before them when the order is reversed. */
const FOLLOWS_CHARACTER = /^[\p{M}\udc00-\udfff]/u;

/** A part of the text as shown, with its place in the text as typed. */
interface Piece extends Span {
  text: string;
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
  /** For each UTF-16 unit of `shown`, this holds the piece that contains it. */
  readonly #pieces: Piece[] = [];
  /** For each typed position, this is 1 if the position lies strictly inside a tag. */
  readonly #insideTags: Uint8Array;

  constructor(plain: string, pieces: readonly Piece[], tags: readonly Span[]) {
    this.plain = plain;
    this.shown = pieces.map(({ text }) => text).join('');
    this.tags = tags;
    for (const piece of pieces) for (let unit = 0; unit < piece.text.length; unit++) this.#pieces.push(piece);
    this.#insideTags = new Uint8Array(plain.length + 1);
    for (const { start, end } of tags) this.#insideTags.fill(1, start + 1, end);
  }

  /** Moves a span of `shown`, in place, to the same characters in the text as typed. */
  moveToTyped(span: Span): void {
    const pieces = this.#pieces.slice(span.start, span.end);
    span.start = pieces.reduce((least, { start }) => Math.min(least, start), this.plain.length);
    span.end = pieces.reduce((most, { end }) => Math.max(most, end), 0);
  }

  isInsideTag(position: number): boolean {
    return this.#insideTags[position] === 1;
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

function hasMarkup(source: string, dialects: DialectIndex): boolean {
  const { opener } = dialects;
  for (opener.lastIndex = 0; opener.test(source); ) if (tokenAt(source, opener.lastIndex - 1, dialects)) return true;
  return false;
}

/** Returns the readings of a text, or undefined if it has no markup. */
export function readMarkup(source: string, dialects: DialectIndex): Readings | undefined {
  if (!hasMarkup(source, dialects) && !source.includes(RIGHT_TO_LEFT_OVERRIDE)) return undefined;
  const pieces: Piece[] = [];
  const tags: Span[] = [];
  let plain = '';
  while (plain.length < source.length) {
    const start = plain.length;
    const token = tokenAt(source, start, dialects);
    plain += token?.plain ?? source[start];
    const piece = { text: token?.shown ?? source[start], start, end: plain.length };
    pieces.push(piece);
    if (token?.isTag) tags.push(piece);
  }
  const reversed = pieces.some(({ text }) => text === RIGHT_TO_LEFT_OVERRIDE);
  return new Readings(plain, reversed ? inShownOrder(pieces) : pieces, tags);
}

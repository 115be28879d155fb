// Finds terms that are run together, as in `darnheck`. Neither of them has two edges, but the whole run has.
import type { FoldedText } from '../characters/folded-text.ts';
import { LETTER, same } from '../characters/unit.ts';
import { isKnown } from '../guards/ordinary-words.ts';
import { wordEnd, wordStart } from '../guards/words.ts';
import type { Spelling } from '../tables/spellings.ts';
import { isEndEdge, isStartEdge } from './edges.ts';
import type { Occurrence } from './occurrence.ts';

/** Shorter terms join by chance. */
export const MIN_LETTERS_TO_JOIN = 3;
const MAX_COMPARED = 16;

/** Tells whether the term is typed as written at `start`, with enough letters beside it for another term. */
export function mayRunTogether(text: FoldedText, { units: term }: Spelling, start: number): boolean {
  const { units } = text;
  const end = start + term.length;
  const hasRoom =
    (units[end] & units[end + 1] & LETTER && end + MIN_LETTERS_TO_JOIN <= text.length) ||
    (start >= MIN_LETTERS_TO_JOIN && units[start - 1] & units[start - 2] & LETTER);
  if (!hasRoom) return false;
  for (let index = 0; index < term.length; index++) if (!same(units[start + index], term[index])) return false;
  return true;
}

/** Tells whether some piece may touch another term. Few do, and for a few pieces this is quick to rule out. */
function hasNeighbours(pieces: readonly Occurrence[], whole: readonly Occurrence[]): boolean {
  if (pieces.length + whole.length > MAX_COMPARED) return true;
  for (const { start, end } of pieces) {
    for (const other of pieces) if (other.start === end) return true;
    for (const other of whole) if (other.start === end || other.end === start) return true;
  }
  return false;
}

/**
 * `pieces` are terms that lack an edge, and `whole` are the occurrences that are hits already. Returns the pieces from
 * which other terms lead to an edge in both directions.
 */
export function runTogether(text: FoldedText, pieces: Occurrence[], whole: readonly Occurrence[]): Occurrence[] {
  if (!hasNeighbours(pieces, whole)) return [];
  const joining = whole.filter(({ spelling }) => spelling.joins);
  const ends = new Set(joining.map(({ end }) => end));
  const starts = new Set(joining.map(({ start }) => start));
  const withStart = pieces
    .sort((a, b) => a.start - b.start)
    .filter(({ spelling, start, end }) => {
      const begins = !spelling.closedStart || ends.has(start) || isStartEdge(text, start);
      return begins && ends.add(end);
    });
  return withStart
    .reverse()
    .filter(({ spelling, start, end }) => {
      const finishes = !spelling.closedEnd || starts.has(end) || isEndEdge(text, end);
      return finishes && starts.add(start);
    })
    .filter(({ start, end }) => !isKnown(text.folded(wordStart(text, start), wordEnd(text, end))));
}

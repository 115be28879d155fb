import type { Spelling } from '../tables/spellings.ts';

/** The evasions that a match needed. */
export const Evasion = {
  filler: 1,
  /** A filler that is white space. */
  space: 2,
  star: 4,
  stretch: 8,
  leet: 16,
  /** A space in the term was typed as something else, or left out. */
  rejoined: 32,
} as const;

/** How a stretch of the folded text was read as a spelling. The guards judge it. */
export interface Alignment {
  spelling: Spelling;
  start: number;
  end: number;
  /** Flags of `Used`. */
  used: number;
  /** Where the spelling's own units lie in the text, in order. */
  positions: readonly number[];
}

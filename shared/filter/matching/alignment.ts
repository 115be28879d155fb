import type { Spelling } from '../tables/spellings.ts';

/** These flags name the evasions that a match can need. */
export const Evasion = {
  filler: 1,
  /** One of the fillers is white space. */
  space: 2,
  star: 4,
  stretch: 8,
  leet: 16,
  /** A space in the term was typed as something else, or left out. */
  rejoined: 32,
} as const;

/** Describes how a span of the folded text lines up with a spelling. The guards decide whether it is innocent. */
export interface Alignment {
  spelling: Spelling;
  start: number;
  end: number;
  /** This combines the `Evasion` flags that the match needed. */
  used: number;
  /** For each unit of the spelling, this holds its position in the text. */
  positions: readonly number[];
}

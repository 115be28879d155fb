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
  /** A symbol other than a star hides a letter. The `star` flag is set too. */
  blank: 64,
  /** A digit or a change of case stands in for an edge. */
  step: 128,
  /** The text is a name, and the term lies inside it without an edge. */
  inName: 256,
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

import type { Spelling } from '../tables/read.ts';

/** A spelling found in the folded text, between two unit positions. Scope, allow phrases and pairs come later. */
export interface Find {
  spelling: Spelling;
  start: number;
  end: number;
  /** The same for all finds of one rule, and for no others. */
  rule: number;
  /** If stray characters lie inside: the start and end of each stretch that is the term's own. */
  parts: number[] | undefined;
}

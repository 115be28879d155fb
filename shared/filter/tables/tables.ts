import type { Automaton } from '../automaton/layout.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { SYMBOL, UNSPACED, WORD } from '../characters/unit.ts';
import type { Entries } from './entries.ts';

/**
 * There is one automaton for each way of reading a text. An automaton that no rule needs is empty and never runs.
 * - `skeleton` holds terms with fillers, leet and repeats taken out.
 * - `literal` holds terms as folded. It has every term if none takes evasions, and otherwise those with no skeleton.
 * - `gapHomophone` holds terms with `gap` or `homophones`. It is walked as a trie.
 * - `allow` holds allow phrases as folded. It runs only on text with a hit.
 */
export const AUTOMATON_NAMES = ['skeleton', 'literal', 'gapHomophone', 'allow'] as const;
export type AutomatonName = (typeof AUTOMATON_NAMES)[number];

/** Holds compiled rules as flat arrays in shared memory. */
export interface Tables extends Entries, Record<AutomatonName, Automaton> {
  /** This lists the entries of `regex` and `detect` rules. */
  patterns: Int32Array;
  /** This holds one number, which is the largest `gap` of any rule. */
  widestGap: Int32Array;
  /** This holds one number, which is 1 if some term is a host name. */
  hostTerms: Int32Array;
}

/**
 * Tells whether enough of a term is left when its fillers are removed. Only a c is left of `c++`, which would make
 * every c a candidate, so such a term is matched as written.
 */
export function hasSkeleton({ units, length, flags }: FoldedText): boolean {
  if (flags & UNSPACED || (flags & SYMBOL) === 0) return true;
  return units.subarray(0, length).filter((unit) => unit & WORD).length > 1;
}

/** Lists every array of the tables, in the order in which they are stored. */
export function arraysOf(tables: Tables): (Int32Array | Uint8Array)[] {
  const arraysOfAutomaton = ({ alphabet, cells, buckets, outputs, depths }: Automaton) => [
    alphabet,
    cells,
    buckets,
    outputs,
    depths,
  ];
  return [
    tables.texts,
    tables.entries,
    tables.patterns,
    tables.widestGap,
    tables.hostTerms,
    ...AUTOMATON_NAMES.flatMap((name) => arraysOfAutomaton(tables[name])),
  ];
}

import type { Automaton } from '../automaton/layout.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { SYMBOL, UNSPACED, WORD } from '../characters/unit.ts';
import type { Entries } from './entries.ts';

/**
 * One automaton for each way of reading a text. One that no rule needs is empty, and never runs.
 * - `skeleton`: terms with fillers, leet and repeats taken out.
 * - `literal`: terms as folded. It has every term if none takes evasions, and otherwise those with no skeleton.
 * - `spread`: terms with `gap` or `homophones`. It is walked as a trie.
 * - `allow`: allow phrases as folded. It runs only on text with a hit.
 */
export const AUTOMATON_NAMES = ['skeleton', 'literal', 'gapHomophone', 'allow'] as const;
export type AutomatonName = (typeof AUTOMATON_NAMES)[number];

/** Rules compiled into flat arrays over shared memory. */
export interface Tables extends Entries, Record<AutomatonName, Automaton> {
  /** The entries of `regex` and `detect` rules. */
  patterns: Int32Array;
  /** One number: the largest `gap` of any rule. */
  widestGap: Int32Array;
}

/**
 * Whether enough is left of a term once its fillers are taken out. Of `c++` only a c is, and every c would be a
 * candidate, so such a term is matched as written.
 */
export function hasSkeleton({ units, length, flags }: FoldedText): boolean {
  if (flags & UNSPACED || (flags & SYMBOL) === 0) return true;
  return units.subarray(0, length).filter((unit) => unit & WORD).length > 1;
}

/** Every array, in the order in which they are stored. */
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
    ...AUTOMATON_NAMES.flatMap((name) => arraysOfAutomaton(tables[name])),
  ];
}

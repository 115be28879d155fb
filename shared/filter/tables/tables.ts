import type { Automaton } from '../automaton/layout.ts';

/**
 * What an entry is. A rule is one entry that holds its `ruleKey`, followed by one for each alias or word of a pair.
 * Profiles are entries too, which hold JSON.
 */
export const Role = { term: 0, alias: 1, pair: 2, first: 3, second: 4, pattern: 5, allow: 6, profile: 7 } as const;
export const ROLE_BITS = 3;
export const ROLE_MASK = (1 << ROLE_BITS) - 1;

/**
 * One automaton for each way of reading a text. One that no rule needs is empty, and never runs.
 * - `skeleton`: terms with fillers, leet and repeats taken out.
 * - `literal`: terms as folded. It has every term if none takes evasions, and otherwise those of symbols alone.
 * - `spread`: terms with `gap` or `homophones`. It is walked as a trie.
 * - `allow`: allow phrases as folded. It runs only on text with a hit.
 */
export const LANES = ['skeleton', 'literal', 'spread', 'allow'] as const;
export type Lane = (typeof LANES)[number];

/** Rules compiled into flat arrays over shared memory. */
export interface Tables extends Record<Lane, Automaton> {
  /** The entries' texts as written, end to end. */
  texts: Uint16Array;
  /** In pairs: where an entry's text starts, and its profile's entry above its role. A last start closes the list. */
  entries: Int32Array;
  /** The entries of `regex` and `detect` rules. */
  patterns: Int32Array;
  /** One number: the largest `gap` of any rule. */
  widestGap: Int32Array;
}

export function textOf({ texts, entries }: Tables, entry: number): string {
  const start = entries[2 * entry];
  const length = entries[2 * entry + 2] - start;
  return Buffer.from(texts.buffer, texts.byteOffset + 2 * start, 2 * length).toString('utf16le');
}

export function roleOf({ entries }: Tables, entry: number): number {
  return entries[2 * entry + 1] & ROLE_MASK;
}

/** Every array, in the order in which they are stored. */
export function arraysOf(tables: Tables): (Int32Array | Uint16Array | Uint8Array)[] {
  const ofLane = ({ alphabet, cells, buckets, outputs, depths }: Automaton) => [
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
    ...LANES.flatMap((lane) => ofLane(tables[lane])),
  ];
}

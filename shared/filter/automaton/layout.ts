/**
 * A double-array Aho-Corasick automaton. docs/automaton.md argues for each choice.
 *
 * A state is the index of its first cell, and its four cells share a cache line:
 *
 *   cells:  | base | check | fail | output |  base | check | fail | output | ...
 *
 * The child of state s by symbol c is t = base[s] + 4c, if check[t] is s. Symbols count from 1 in order of frequency,
 * and symbol 0 is every character that no key has. The root is state 0. It has a child for every symbol, whether or not
 * a key begins so, which makes the commonest move of all plain arithmetic.
 *
 * Hundreds of children spread over thousands of symbols cannot be packed that way without wasting most of the array.
 * Such a state is wide: its base is ~i for a directory at buckets[i], and its children lie side by side, each with
 * ~symbol for its check:
 *
 *   buckets:  | k | bits, first child | bits, first child | ... 2^k of them ... | 0, end of the children |
 *
 * A symbol's low k bits choose its bucket, and its next five bits choose one of the bucket's bits. If that bit is
 * clear there is no such child, which is known without touching the children.
 */
export interface Automaton {
  /** This holds pairs of a character's code and its symbol, sorted by code. */
  alphabet: Int32Array;
  cells: Int32Array;
  buckets: Int32Array;
  /**
   * This holds linked lists of pairs. The first number is an entry, with the depth of its state in the top byte. The
   * second is the index of the next pair, or 0. A state's list continues with the list of its fail state.
   */
  outputs: Int32Array;
  /**
   * This holds the depth of each state. It is read only when tables are loaded, to prove that fail links cannot loop.
   */
  depths: Uint8Array;
}

export const BASE = 0;
export const CHECK = 1;
export const FAIL = 2;
export const OUTPUT = 3;
export const STATE_BITS = 2;
export const STATE_CELLS = 1 << STATE_BITS;

export const ROOT = 0;

export const MAX_DEPTH = 255;
export const DEPTH_SHIFT = 24;
export const ENTRY_MASK = (1 << DEPTH_SHIFT) - 1;

/** Returns the symbol of a character, or 0 if no key contains that character. */
export function symbolOf({ alphabet }: Automaton, code: number): number {
  let low = 0;
  let high = alphabet.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (alphabet[2 * middle] === code) return alphabet[2 * middle + 1];
    if (alphabet[2 * middle] < code) low = middle + 1;
    else high = middle;
  }
  return 0;
}

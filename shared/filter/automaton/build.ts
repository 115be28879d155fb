import { IntList } from './int-list.ts';
import type { Keys } from './keys.ts';
import { type Automaton, DEPTH_SHIFT, FAIL, OUTPUT, ROOT, STATE_CELLS } from './layout.ts';
import { Slots } from './slots.ts';
import { advance } from './transitions.ts';

/** Wide states are used only from this number of keys. With fewer keys, few slots are wasted without them. */
const WIDE_FROM_KEYS = 32_768;
const WIDE_FROM_CHILDREN = 8;
const WIDE_FROM_SPAN = 48;
const INSERTION_SORT_UP_TO = 16;

/**
 * Builds the automaton one depth at a time, without building a trie first. Each state corresponds to a range of
 * `order`, which lists the keys that pass through that state. Sorting the range by each key's next symbol gives the
 * state's children.
 */
class Builder {
  readonly #keys: Keys;
  readonly #alphabet: Int32Array;
  readonly #slots: Slots;
  readonly #outputs = new IntList();
  readonly #order: Int32Array;
  /** For each key in `order`, this holds twice its symbol at the current depth, plus one if the key is longer. */
  readonly #next: Int32Array;
  readonly #spare: Int32Array;
  readonly #tallies: Int32Array;
  /** For each child of the current state, these hold its symbol, the end of its range and its state. */
  readonly #symbols: Int32Array;
  readonly #ends: Int32Array;
  readonly #children: Int32Array;

  constructor(keys: Keys) {
    this.#keys = keys;
    this.#alphabet = keys.rank();
    const size = this.#alphabet.length / 2;
    this.#slots = new Slots(size, Math.min(keys.symbols.length, 3 * keys.count));
    this.#order = new Int32Array(keys.count);
    for (let key = 0; key < keys.count; key++) this.#order[key] = key;
    this.#next = new Int32Array(keys.count);
    this.#spare = new Int32Array(keys.count);
    this.#tallies = new Int32Array(2 * size + 2);
    this.#symbols = new Int32Array(2 * size + 2);
    this.#ends = new Int32Array(size + 1);
    this.#children = new Int32Array(size + 1);
    this.#outputs.reserve(2 * keys.count + 2);
    this.#outputs.length = 2;
  }

  build(): Automaton {
    // A level holds three numbers for each state: the state, and the start and end of its range.
    let level = new IntList();
    if (this.#keys.count > 0) for (const value of [ROOT, 0, this.#keys.count]) level.push(value);
    for (let depth = 0; level.length > 0; depth++) {
      const below = new IntList();
      const { items, length } = level;
      for (let at = 0; at < length; at += 3) this.#readSymbols(items[at + 1], items[at + 2], depth);
      for (let at = 0; at < length; at += 3) this.#branch(items[at], items[at + 1], items[at + 2], depth + 1, below);
      level = below;
    }
    return { alphabet: this.#alphabet, outputs: this.#outputs.toShared(), ...this.#slots.toShared() };
  }

  /** Reads each key's next symbol. This is a separate loop so that the processor can overlap its cache misses. */
  #readSymbols(start: number, end: number, depth: number): void {
    const order = this.#order;
    const next = this.#next;
    const starts = this.#keys.starts.items;
    const symbols = this.#keys.symbols.items;
    for (let at = start; at < end; at++) {
      const position = starts[order[at]] + depth;
      next[at] = 2 * symbols[position] + (position + 1 < starts[order[at] + 1] ? 1 : 0);
    }
  }

  #branch(state: number, start: number, end: number, depth: number, below: IntList): void {
    const symbols = this.#symbols;
    const ends = this.#ends;
    const children = this.#children;
    const slots = this.#slots;
    if (end - start <= INSERTION_SORT_UP_TO) this.#insertionSort(start, end);
    else this.#countingSort(start, end);

    const count = this.#findChildren(start, end);
    const span = symbols[count - 1] - symbols[0];
    const sparse = count >= WIDE_FROM_CHILDREN && span >= Math.max(WIDE_FROM_SPAN, 2 * count);
    if (sparse && state !== ROOT && this.#keys.count >= WIDE_FROM_KEYS)
      slots.placeWide(state, symbols, count, children);
    else slots.place(state, symbols, count, children);

    for (let index = 0; index < count; index++) {
      const first = index === 0 ? start : ends[index - 1];
      const goesOn = this.#link(state, children[index], symbols[index], depth, first, ends[index]);
      if (goesOn === ends[index]) continue;
      below.push(children[index]);
      below.push(goesOn);
      below.push(ends[index]);
    }
  }

  /**
   * Fills `symbols` and `ends` for a sorted range, and returns the number of children. The root's range is the first and
   * the longest, so V8 compiles this loop before any code after it has run. Inside `#branch`, it would have to discard
   * that work again for thousands of states.
   */
  #findChildren(start: number, end: number): number {
    const next = this.#next;
    const symbols = this.#symbols;
    const ends = this.#ends;
    let count = 0;
    for (let at = start; at < end; at++) {
      if (count === 0 || symbols[count - 1] !== next[at] >> 1) symbols[count++] = next[at] >> 1;
      ends[count - 1] = at + 1;
    }
    return count;
  }

  /** Sets a new state's fail link and outputs. Returns the index in its range at which the longer keys begin. */
  #link(parent: number, state: number, symbol: number, depth: number, start: number, end: number): number {
    const order = this.#order;
    const next = this.#next;
    const outputs = this.#outputs;
    const keys = this.#keys;
    const { cells, buckets, depths } = this.#slots;
    // Every shallower state already has its children.
    const fail = parent === ROOT ? ROOT : advance(cells, buckets.items, cells[parent + FAIL], symbol);
    cells[state + FAIL] = fail;
    depths[state / STATE_CELLS] = depth;

    // When only one key passes through this state, its remainder is left out. The verifier reads the whole term anyway.
    const cut = end - start === 1 && (next[start] & 1) === 1 && depth >= keys.minDepths.items[order[start]];
    let output = cells[fail + OUTPUT];
    let at = start;
    for (; at < end && (cut || (next[at] & 1) === 0); at++) {
      outputs.push(keys.entries.items[order[at]] | (depth << DEPTH_SHIFT));
      outputs.push(output);
      output = outputs.length - 2;
    }
    cells[state + OUTPUT] = output;
    return at;
  }

  #insertionSort(start: number, end: number): void {
    const order = this.#order;
    const next = this.#next;
    for (let at = start + 1; at < end; at++) {
      const key = order[at];
      const value = next[at];
      let to = at;
      for (; to > start && next[to - 1] > value; to--) {
        next[to] = next[to - 1];
        order[to] = order[to - 1];
      }
      next[to] = value;
      order[to] = key;
    }
  }

  /** This sort visits only the values that occur, because a range is usually far smaller than the alphabet. */
  #countingSort(start: number, end: number): void {
    const order = this.#order;
    const next = this.#next;
    const spare = this.#spare;
    const tallies = this.#tallies;
    const values = this.#symbols;
    let distinct = 0;
    for (let at = start; at < end; at++) if (tallies[next[at]]++ === 0) values[distinct++] = next[at];
    values.subarray(0, distinct).sort();
    for (let index = 0, position = start; index < distinct; index++) {
      const tally = tallies[values[index]];
      tallies[values[index]] = position;
      position += tally;
    }
    for (let at = start; at < end; at++) spare[tallies[next[at]]++] = order[at];
    for (let index = 0, at = start; index < distinct; index++) {
      const value = values[index];
      for (; at < tallies[value]; at++) {
        order[at] = spare[at];
        next[at] = value;
      }
      tallies[value] = 0;
    }
  }
}

/** Builds the automaton for some keys. The same keys always give the same tables. */
export function buildAutomaton(keys: Keys): Automaton {
  return new Builder(keys).build();
}

import { IntList, sharedMemory, shareInts } from './int-list.ts';
import { type Automaton, BASE, CHECK, ROOT, STATE_CELLS } from './layout.ts';
import { firstState } from './transitions.ts';

/**
 * After a search has tried this many blocks of 32 bases, later searches start further on, where more slots are free.
 */
const MAX_TRIED_BLOCKS = 64;
/**
 * States are grouped by the logarithm of their number of children, because a gap that is too small for many children
 * may still fit a few.
 */
const SIZE_CLASSES = 32;

/**
 * Holds the double array while it is built, and finds room for each state's children. A slot is a state's four cells.
 */
export class Slots {
  cells = new Int32Array(0);
  depths = new Uint8Array(0);
  readonly buckets = new IntList();
  /** This has one bit for each slot, which is set when the slot is taken. */
  #taken = new Int32Array(0);
  /** This is the slot after the last one that is taken. */
  #end = 1;
  /** For each size class, this is the slot at which the search for the first child's place starts. */
  readonly #searchFrom = new Int32Array(SIZE_CLASSES);
  readonly #alphabetSize: number;

  constructor(alphabetSize: number, expectedStates: number) {
    this.#alphabetSize = alphabetSize;
    this.#reserve(alphabetSize + expectedStates);
    this.#take(ROOT, ROOT);
    this.cells[ROOT + BASE] = firstState(0);
    for (let symbol = 0; symbol <= alphabetSize; symbol++) this.#take(firstState(symbol) / STATE_CELLS, ROOT);
    this.depths.fill(1, 1, this.#end);
    this.#searchFrom.fill(this.#end);
  }

  /** Places the children of `state`, given by `count` ascending symbols, and writes their states into `children`. */
  place(state: number, symbols: Int32Array, count: number, children: Int32Array): void {
    this.#reserve(this.#end + this.#alphabetSize);
    const base = state === ROOT ? firstState(0) / STATE_CELLS : this.#findBase(symbols, count);
    this.cells[state + BASE] = base * STATE_CELLS;
    for (let index = 0; index < count; index++) children[index] = this.#take(base + symbols[index], state);
  }

  /** Places the children of a wide state side by side, and writes their states into `children`. */
  placeWide(state: number, symbols: Int32Array, count: number, children: Int32Array): void {
    this.#reserve(this.#end + count);
    const bits = Math.max(1, 30 - Math.clz32(count));
    const mask = (1 << bits) - 1;
    const directory = this.buckets.length;
    this.buckets.length += 2 * mask + 5;
    this.buckets.reserve(this.buckets.length);
    const { items } = this.buckets;
    this.cells[state + BASE] = ~directory;
    items[directory] = bits;

    // Count each bucket, turn the counts into where each bucket ends, then fill the buckets from their ends.
    for (let index = 0; index < count; index++) items[directory + 2 + 2 * (symbols[index] & mask)] += STATE_CELLS;
    let end = this.#end * STATE_CELLS;
    for (let bucket = 0; bucket <= mask + 1; bucket++) {
      end += items[directory + 2 + 2 * bucket];
      items[directory + 2 + 2 * bucket] = end;
    }
    for (let index = count - 1; index >= 0; index--) {
      const symbol = symbols[index];
      const bucket = directory + 1 + 2 * (symbol & mask);
      items[bucket] |= 1 << (symbol >> bits);
      items[bucket + 1] -= STATE_CELLS;
      children[index] = this.#take(items[bucket + 1] / STATE_CELLS, ~symbol);
    }
  }

  /** Returns the finished tables. They are long enough that a base plus a symbol never lies outside them. */
  toShared(): Pick<Automaton, 'cells' | 'buckets' | 'depths'> {
    const slots = this.#end + this.#alphabetSize;
    this.#reserve(slots);
    const cells = shareInts(this.cells.subarray(0, slots * STATE_CELLS));
    const depths = new Uint8Array(sharedMemory(slots));
    depths.set(this.depths.subarray(0, slots));
    return { cells, depths, buckets: this.buckets.toShared() };
  }

  #take(slot: number, check: number): number {
    this.#taken[slot >> 5] |= 1 << slot;
    if (slot >= this.#end) this.#end = slot + 1;
    this.cells[slot * STATE_CELLS + CHECK] = check;
    return slot * STATE_CELLS;
  }

  /** Tests 32 bases at a time: a bit of `clashes` is set for each base at which some child's slot is taken. */
  #findBase(symbols: Int32Array, count: number): number {
    const taken = this.#taken;
    const searchFrom = this.#searchFrom;
    const sizeClass = 31 - Math.clz32(count);
    for (let base = searchFrom[sizeClass] - symbols[0], tries = 0; ; base += 32, tries++) {
      let clashes = 0;
      for (let index = 0; index < count && clashes !== -1; index++) {
        const slot = base + symbols[index];
        clashes |= (taken[slot >> 5] >>> slot) | ((taken[(slot >> 5) + 1] << 1) << ~slot);
      }
      if (clashes === -1) continue;
      const found = base + 31 - Math.clz32(~clashes & (clashes + 1));
      if (count === 1) searchFrom[0] = found + symbols[0];
      else if (tries > MAX_TRIED_BLOCKS) searchFrom[sizeClass] += 32 * (tries - MAX_TRIED_BLOCKS);
      return found;
    }
  }

  #reserve(slots: number): void {
    const needed = slots + this.#alphabetSize + 128;
    if (needed <= this.depths.length) return;
    const capacity = Math.max(needed, Math.ceil(1.5 * this.depths.length));
    const taken = this.#taken;
    const { cells, depths } = this;
    this.cells = new Int32Array(capacity * STATE_CELLS);
    this.cells.set(cells);
    this.depths = new Uint8Array(capacity);
    this.depths.set(depths);
    this.#taken = new Int32Array((capacity >> 5) + 2);
    this.#taken.set(taken);
  }
}

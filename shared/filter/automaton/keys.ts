import { IntList, shareInts } from './int-list.ts';

/** Collects the keys of one automaton in a single array, so that millions of keys need no objects. */
export class Keys {
  /**
   * Key k runs from `symbols[starts[k]]` to `symbols[starts[k + 1]]`. Until `rank` runs, symbols are numbered in order
   * of first use.
   */
  readonly symbols = new IntList();
  readonly starts = new IntList();
  readonly entries = new IntList();
  /** For each key, this is the number of symbols that the automaton must hold, even if fewer would identify the key. */
  readonly minDepths = new IntList();

  readonly #codes = new IntList();
  readonly #counts = new IntList();
  #basicSymbols: Int32Array | undefined;
  readonly #otherSymbols = new Map<number, number>();

  constructor() {
    this.starts.push(0);
    this.#codes.push(0);
    this.#counts.push(0);
  }

  get count(): number {
    return this.entries.length;
  }

  /** Adds a character to the key being written. */
  append(code: number): void {
    this.#basicSymbols ??= new Int32Array(0x10000);
    let symbol = code <= 0xffff ? this.#basicSymbols[code] : (this.#otherSymbols.get(code) ?? 0);
    if (symbol === 0) {
      symbol = this.#codes.length;
      this.#codes.push(code);
      this.#counts.push(0);
      if (code <= 0xffff) this.#basicSymbols[code] = symbol;
      else this.#otherSymbols.set(code, symbol);
    }
    this.#counts.items[symbol]++;
    this.symbols.push(symbol);
  }

  /** Ends the key being written. */
  finish(entry: number, minDepth: number): void {
    this.starts.push(this.symbols.length);
    this.entries.push(entry);
    this.minDepths.push(minDepth);
  }

  /** Renumbers the symbols by falling frequency, which keeps siblings close together, and returns the alphabet. */
  rank(): Int32Array {
    const size = this.#codes.length - 1;
    const codes = this.#codes.items;
    // Each number holds the sort key in its high bits and a value in its low bits, so the sort needs no callback.
    const CARRY = 2 ** 21;
    const byCount = new Float64Array(size);
    for (let index = 0; index < size; index++)
      byCount[index] = (2 ** 31 - this.#counts.items[index + 1]) * CARRY + index + 1;
    byCount.sort();

    const ranks = new Int32Array(size + 1);
    const byCode = new Float64Array(size);
    for (let index = 0; index < size; index++) {
      const symbol = byCount[index] % CARRY;
      ranks[symbol] = index + 1;
      byCode[index] = codes[symbol] * CARRY + index + 1;
    }
    byCode.sort();

    const { items, length } = this.symbols;
    for (let at = 0; at < length; at++) items[at] = ranks[items[at]];
    const alphabet = new Int32Array(2 * size);
    for (let index = 0; index < size; index++) {
      alphabet[2 * index] = Math.floor(byCode[index] / CARRY);
      alphabet[2 * index + 1] = byCode[index] % CARRY;
    }
    return shareInts(alphabet);
  }
}

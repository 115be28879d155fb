import { IntList, shareInts } from './int-list.ts';

/** The keys of one automaton, end to end in one array, so that millions of them make no objects. */
export class Keys {
  /** Key k is symbols[starts[k]] up to symbols[starts[k + 1]]. Until `rank`, symbols count in order of first use. */
  readonly symbols = new IntList();
  readonly starts = new IntList();
  readonly entries = new IntList();
  /** How much of each key must be in the automaton, even if less would tell it from the others. */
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
    // Each number packs what is sorted by above what is carried along: a typed array sorts without a callback.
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

import { type Automaton, ROOT } from '../automaton/layout.ts';
import { childOf, outputOf } from '../automaton/transitions.ts';
import { CODE, LETTER, UNSPACED } from '../characters/unit.ts';

const BASIC_PLANE = 0x10000;
/** Symbols share this many bits. Each of the two bits above them marks one kind of set as known. */
const SYMBOL_BITS = 30;
const ANY_SYMBOL = (1 << SYMBOL_BITS) - 1;
const KNOWN_FOLLOWERS = 1 << 30;
const KNOWN_READINGS = 1 << 31;

const bitOf = (symbol: number) => 1 << (symbol % SYMBOL_BITS);

/**
 * Finds the places from which a walk for homophones is worth trying. Half of all Chinese characters sound like the
 * start of some term, but few are followed by a character that sounds like the rest. Each character has two sets of
 * bits, which are computed when it is first seen: its own symbols, and the symbols that may follow it in a key.
 */
export class WalkStarts {
  readonly #readings = new Int32Array(BASIC_PLANE);
  readonly #followers = new Int32Array(BASIC_PLANE);
  readonly #automaton: Automaton;
  readonly #symbolsOf: (unit: number) => readonly number[];

  constructor(automaton: Automaton, symbolsOf: (unit: number) => readonly number[]) {
    this.#automaton = automaton;
    this.#symbolsOf = symbolsOf;
  }

  /** Returns the first position from `from` at which a term without gaps may start, or `length` if there is none. */
  next(units: Int32Array, from: number, length: number): number {
    const readings = this.#readings;
    const followers = this.#followers;
    for (let at = from; at < length; at++) {
      const expected = followers[units[at] & CODE] || this.#learnFollowers(units[at]);
      const found = readings[units[at + 1] & CODE] || this.#learnReadings(units[at + 1]);
      if ((expected & found) !== 0) return at;
    }
    return length;
  }

  /** A filler or a letter of pinyin may lead to any symbol. */
  #learnReadings(unit: number): number {
    let bits = unit & UNSPACED ? KNOWN_READINGS : KNOWN_READINGS | ANY_SYMBOL;
    for (const symbol of this.#symbolsOf(unit)) bits |= bitOf(symbol);
    if ((unit & CODE) < BASIC_PLANE) this.#readings[unit & CODE] = bits;
    return bits;
  }

  #learnFollowers(unit: number): number {
    const { alphabet, cells, buckets } = this.#automaton;
    let bits = unit & LETTER ? KNOWN_FOLLOWERS | ANY_SYMBOL : KNOWN_FOLLOWERS;
    for (const first of this.#symbolsOf(unit)) {
      const state = childOf(cells, buckets, ROOT, first);
      if (state === ROOT) continue;
      // A key of one symbol is complete whatever follows, and every set of readings has this bit.
      if (outputOf(cells, state) !== 0) bits |= KNOWN_READINGS;
      for (let symbol = 1; symbol <= alphabet.length / 2; symbol++) {
        if (childOf(cells, buckets, state, symbol) !== ROOT) bits |= bitOf(symbol);
      }
    }
    if ((unit & CODE) < BASIC_PLANE) this.#followers[unit & CODE] = bits;
    return bits;
  }
}

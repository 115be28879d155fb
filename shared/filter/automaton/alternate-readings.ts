import { plainUnit } from '../characters/fold.ts';
import { blanksOutLetter, leetLetter, starsOutLetter } from '../characters/leet.ts';
import { LETTER } from '../characters/unit.ts';
import type { IntList } from './int-list.ts';
import { type Automaton, FAIL, ROOT, symbolOf } from './layout.ts';
import { childOf, outputOf } from './transitions.ts';

const MAX_READINGS = 256;
const SEEN_SIZE = 1024;
/** A reading is stored as two numbers: its state and its last symbol. This bit of the state is set after a star. */
const STARRED = 1;
/** A star stands only for letters below this code. In Chinese or Korean it would stand for thousands of characters. */
const END_OF_ALPHABETS = 0x2e80;

/** Lists the symbols that a star may stand for. */
function lettersOf({ alphabet }: Automaton): number[] {
  const symbols: number[] = [];
  for (let at = 0; at < alphabet.length && alphabet[at] < END_OF_ALPHABETS; at += 2) {
    if (plainUnit(alphabet[at]) & LETTER) symbols.push(alphabet[at + 1]);
  }
  return symbols;
}

/**
 * Follows the other ways to read a symbol: `$` may be a filler or an s, and `*` may be a filler or any letter. The main
 * scan reads such symbols as fillers. This class follows each other reading down the trie until no key continues it.
 * The number of readings is limited, and so is the work for each character. The oldest readings are dropped first, so a
 * long run of symbols cannot hide the word that follows it.
 */
export class AlternateReadings {
  /** These are the readings before the current character, and the readings after it. */
  #current = new Int32Array(2 * MAX_READINGS);
  #next = new Int32Array(2 * MAX_READINGS);
  length = 0;
  #nextLength = 0;
  /** For the hash of a reading, this holds the index in `next` at which it was last stored. It prevents duplicates. */
  readonly #seen = new Int32Array(SEEN_SIZE);
  readonly #automaton: Automaton;
  readonly #found: IntList;
  #letters: number[] | undefined;

  constructor(automaton: Automaton, found: IntList) {
    this.#automaton = automaton;
    this.#found = found;
  }

  /** Advances every reading by a character that is not a filler. */
  read(step: number, position: number): void {
    const current = this.#current;
    for (let at = 0; at < this.length; at += 2) {
      if (step === 2 * current[at + 1] + 1) this.#add(current[at], current[at + 1]);
      else this.#descend(current[at], step >> 1, position);
    }
    this.#commit();
  }

  /** Reads a filler both as a filler and as every letter that it may stand for. `state` is the main scan's state. */
  passFiller(state: number, units: Int32Array, position: number): void {
    const letter = leetLetter(units[position]);
    const leet = letter && symbolOf(this.#automaton, letter);
    const hides = starsOutLetter(units, position) || blanksOutLetter(units, position);
    if (leet === 0 && !hides) return;
    if (leet !== 0) {
      this.#descend(ROOT, leet, position);
      this.#branch(state, leet, 0, position);
    }
    if (hides) {
      this.#letters ??= lettersOf(this.#automaton);
      for (const symbol of this.#letters) this.#branch(state, symbol, STARRED, position);
    }
    for (let at = 0; at < this.length; at += 2) this.#add(this.#current[at], this.#current[at + 1]);
    this.#commit();
  }

  /**
   * Reads `symbol` from every suffix of the main scan's state, and in every reading. A reading may use only one star.
   */
  #branch(state: number, symbol: number, starred: number, position: number): void {
    const current = this.#current;
    for (let suffix = state; suffix !== ROOT; suffix = this.#automaton.cells[suffix + FAIL]) {
      this.#descend(suffix | starred, symbol, position);
    }
    for (let at = 0; at < this.length; at += 2) {
      if ((current[at] & starred) === 0) this.#descend(current[at] | starred, symbol, position);
    }
  }

  #descend(reading: number, symbol: number, position: number): void {
    const { cells, buckets } = this.#automaton;
    const child = childOf(cells, buckets, reading & ~STARRED, symbol);
    if (child === ROOT || !this.#add(child | (reading & STARRED), symbol) || outputOf(cells, child) === 0) return;
    this.#found.push(outputOf(cells, child));
    this.#found.push(position);
  }

  #add(reading: number, symbol: number): boolean {
    const next = this.#next;
    const seen = this.#seen;
    const nextLength = this.#nextLength;
    const hash = ((reading >> 1) | (reading & STARRED)) & (SEEN_SIZE - 1);
    if (nextLength === next.length || (seen[hash] < nextLength && next[seen[hash]] === reading)) return false;
    seen[hash] = nextLength;
    next[nextLength] = reading;
    next[nextLength + 1] = symbol;
    this.#nextLength += 2;
    return true;
  }

  #commit(): void {
    [this.#current, this.#next] = [this.#next, this.#current];
    this.length = this.#nextLength;
    this.#nextLength = 0;
  }
}

import { plainUnit } from '../characters/fold.ts';
import { leetLetter, starsOutLetter } from '../characters/leet.ts';
import { LETTER } from '../characters/unit.ts';
import type { IntList } from './int-list.ts';
import { type Automaton, FAIL, ROOT, symbolOf } from './layout.ts';
import { childOf, outputOf } from './transitions.ts';

const MAX_READINGS = 256;
const SEEN_SIZE = 1024;
/** A fork is two numbers: its state, with this bit set once it has read a star, and the symbol that it last read. */
const STARRED = 1;
/** The alphabets all lie below Chinese and Korean, where a star would stand for thousands of letters. */
const END_OF_ALPHABETS = 0x2e80;

/** The symbols that a star may stand for. */
function lettersOf({ alphabet }: Automaton): number[] {
  const symbols: number[] = [];
  for (let at = 0; at < alphabet.length && alphabet[at] < END_OF_ALPHABETS; at += 2) {
    if (plainUnit(alphabet[at]) & LETTER) symbols.push(alphabet[at + 1]);
  }
  return symbols;
}

/**
 * `$` may be a filler or an s, and `*` a filler or any letter. The scan reads them as fillers, and a fork follows each
 * other reading down the trie until it dies. The number of forks is bounded, and so is the work for each character.
 * The oldest give way first, so a heap of symbols cannot hide the word behind it.
 */
export class AlternateReadings {
  /** The forks before the current character, and those after it. */
  #current = new Int32Array(2 * MAX_READINGS);
  #next = new Int32Array(2 * MAX_READINGS);
  length = 0;
  #nextLength = 0;
  /** By a hash of a fork: where in `born` it was last put. */
  readonly #seen = new Int32Array(SEEN_SIZE);
  readonly #automaton: Automaton;
  readonly #found: IntList;
  #letters: number[] | undefined;

  constructor(automaton: Automaton, found: IntList) {
    this.#automaton = automaton;
    this.#found = found;
  }

  /** Reads a character that is no filler. */
  read(step: number, position: number): void {
    const current = this.#current;
    for (let at = 0; at < this.length; at += 2) {
      if (step === 2 * current[at + 1] + 1) this.#add(current[at], current[at + 1]);
      else this.#descend(current[at], step >> 1, position);
    }
    this.#commit();
  }

  /** Reads a filler as every letter that it may be, and as itself. `state` is the scan's own. */
  passFiller(state: number, units: Int32Array, position: number): void {
    if (starsOutLetter(units, position)) {
      this.#letters ??= lettersOf(this.#automaton);
      for (const symbol of this.#letters) this.#branch(state, symbol, STARRED, position);
    } else {
      const letter = leetLetter(units[position]);
      const symbol = letter && symbolOf(this.#automaton, letter);
      if (symbol === 0) return;
      this.#descend(ROOT, symbol, position);
      this.#branch(state, symbol, 0, position);
    }
    for (let at = 0; at < this.length; at += 2) this.#add(this.#current[at], this.#current[at + 1]);
    this.#commit();
  }

  /** Reads `symbol` from every suffix of the scan's state, and in every fork that may. */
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

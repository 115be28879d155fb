import { plainUnit } from '../characters/fold.ts';
import { leetLetter, starsOutLetter } from '../characters/leet.ts';
import { LETTER } from '../characters/unit.ts';
import type { IntList } from './int-list.ts';
import { type Automaton, FAIL, ROOT, symbolOf } from './layout.ts';
import { childOf, outputOf } from './transitions.ts';

const MAX_FORKS = 256;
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
export class Forks {
  /** The forks before the current character, and those after it. */
  private live = new Int32Array(2 * MAX_FORKS);
  private born = new Int32Array(2 * MAX_FORKS);
  length = 0;
  private bornLength = 0;
  /** By a hash of a fork: where in `born` it was last put. */
  private readonly seen = new Int32Array(SEEN_SIZE);
  private readonly automaton: Automaton;
  private readonly found: IntList;
  private letters: number[] | undefined;

  constructor(automaton: Automaton, found: IntList) {
    this.automaton = automaton;
    this.found = found;
  }

  /** Reads a character that is no filler. */
  read(step: number, position: number): void {
    const { live } = this;
    for (let at = 0; at < this.length; at += 2) {
      if (step === 2 * live[at + 1] + 1) this.add(live[at], live[at + 1]);
      else this.descend(live[at], step >> 1, position);
    }
    this.commit();
  }

  /** Reads a filler as every letter that it may be, and as itself. `state` is the scan's own. */
  passFiller(state: number, units: Int32Array, position: number): void {
    if (starsOutLetter(units, position)) {
      this.letters ??= lettersOf(this.automaton);
      for (const symbol of this.letters) this.branch(state, symbol, STARRED, position);
    } else {
      const letter = leetLetter(units[position]);
      const symbol = letter && symbolOf(this.automaton, letter);
      if (symbol === 0) return;
      this.descend(ROOT, symbol, position);
      this.branch(state, symbol, 0, position);
    }
    for (let at = 0; at < this.length; at += 2) this.add(this.live[at], this.live[at + 1]);
    this.commit();
  }

  /** Reads `symbol` from every suffix of the scan's state, and in every fork that may. */
  private branch(state: number, symbol: number, starred: number, position: number): void {
    const { live } = this;
    for (let suffix = state; suffix !== ROOT; suffix = this.automaton.cells[suffix + FAIL]) {
      this.descend(suffix | starred, symbol, position);
    }
    for (let at = 0; at < this.length; at += 2) {
      if ((live[at] & starred) === 0) this.descend(live[at] | starred, symbol, position);
    }
  }

  private descend(fork: number, symbol: number, position: number): void {
    const { cells, buckets } = this.automaton;
    const child = childOf(cells, buckets, fork & ~STARRED, symbol);
    if (child === ROOT || !this.add(child | (fork & STARRED), symbol) || outputOf(cells, child) === 0) return;
    this.found.push(outputOf(cells, child));
    this.found.push(position);
  }

  private add(fork: number, symbol: number): boolean {
    const { born, seen, bornLength } = this;
    const hash = ((fork >> 1) | (fork & STARRED)) & (SEEN_SIZE - 1);
    if (bornLength === born.length || (seen[hash] < bornLength && born[seen[hash]] === fork)) return false;
    seen[hash] = bornLength;
    born[bornLength] = fork;
    born[bornLength + 1] = symbol;
    this.bornLength += 2;
    return true;
  }

  private commit(): void {
    [this.live, this.born] = [this.born, this.live];
    this.length = this.bornLength;
    this.bornLength = 0;
  }
}

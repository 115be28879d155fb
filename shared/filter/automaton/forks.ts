import type { IntList } from './int-list.ts';
import { type Automaton, childOf, FAIL, OUTPUT, ROOT } from './layout.ts';

const MAX_FORKS = 256;
const MAX_SKIPPED = 4;
const FIELDS = 4;
const SEEN_SIZE = 1024;

/**
 * `$` may be a filler or an s, and `*` a filler or any letter. The scan reads them as fillers, and a fork follows each
 * other reading down the trie until it dies. The number of forks is bounded, and so is the work for each character.
 */
export class Forks {
  /** In fours: a state, the symbol last read, whether a star was read, and how many symbols were skipped since. */
  private live = new Int32Array(FIELDS * MAX_FORKS);
  private born = new Int32Array(FIELDS * MAX_FORKS);
  length = 0;
  private bornLength = 0;
  /** By a hash of a fork: where in `born` it was last put. */
  private readonly seen = new Int32Array(SEEN_SIZE);
  private readonly automaton: Automaton;
  private readonly found: IntList;

  constructor(automaton: Automaton, found: IntList) {
    this.automaton = automaton;
    this.found = found;
  }

  /** Reads an ordinary character: 0 for one that no key has. */
  read(symbol: number, repeats: boolean, position: number): void {
    const { live } = this;
    for (let at = 0; at < this.length && symbol !== 0; at += FIELDS) {
      if (repeats && live[at + 1] === symbol) this.add(live[at], symbol, live[at + 2], 0);
      else this.descend(live[at], symbol, live[at + 2], position);
    }
    this.commit();
  }

  /** Reads a filler as `symbol`, in every fork and from every suffix of the scan's own state. Follow with `skip`. */
  branch(state: number, symbol: number, star: boolean, position: number): void {
    const { live } = this;
    const starred = star ? 1 : 0;
    for (let at = 0; at < this.length; at += FIELDS) {
      if (live[at + 1] === symbol && !star) this.add(live[at], symbol, live[at + 2], 0);
      else if ((live[at + 2] & starred) === 0) this.descend(live[at], symbol, live[at + 2] | starred, position);
    }
    for (let suffix = state; suffix !== ROOT; suffix = this.automaton.cells[suffix + FAIL]) {
      this.descend(suffix, symbol, starred, position);
    }
    if (!star) this.descend(ROOT, symbol, 0, position);
  }

  /** Reads a symbol as the filler that it is. */
  skip(joined: boolean): void {
    const { live } = this;
    for (let at = 0; at < this.length; at += FIELDS) {
      const skipped = live[at + 3] + (joined ? 0 : 1);
      if (skipped <= MAX_SKIPPED) this.add(live[at], live[at + 1], live[at + 2], skipped);
    }
    this.commit();
  }

  private descend(state: number, symbol: number, starred: number, position: number): void {
    const { cells, buckets } = this.automaton;
    const child = childOf(cells, buckets, state, symbol);
    if (child === ROOT || !this.add(child, symbol, starred, 0) || cells[child + OUTPUT] === 0) return;
    this.found.push(cells[child + OUTPUT]);
    this.found.push(position);
  }

  private add(state: number, symbol: number, starred: number, skipped: number): boolean {
    const { born, seen } = this;
    const hash = ((state >> 1) + starred) & (SEEN_SIZE - 1);
    const twin = seen[hash];
    const known = twin < this.bornLength && born[twin] === state && born[twin + 2] === starred;
    if (known || this.bornLength === born.length) return false;
    const at = this.bornLength;
    seen[hash] = at;
    born[at] = state;
    born[at + 1] = symbol;
    born[at + 2] = starred;
    born[at + 3] = skipped;
    this.bornLength += FIELDS;
    return true;
  }

  private commit(): void {
    const { live } = this;
    this.live = this.born;
    this.born = live;
    this.length = this.bornLength;
    this.bornLength = 0;
  }
}

import { DEPTH_SHIFT, ENTRY_MASK } from '../automaton/layout.ts';
import type { Scanner } from '../automaton/scanner.ts';
import { SKIP } from '../automaton/steps.ts';
import type { Spellings } from '../tables/spellings.ts';

const isSmallLetter = (code: number) => code >= 0x61 && code <= 0x7a;

/**
 * Keys have no spaces, so most candidates in English begin or end in the middle of a word, as `ass` does in `a sword`
 * and `class`. This test rules them out in the text as typed, which then need not be folded. It rules out only an
 * edge before a small ASCII letter that follows a letter, so it needs to know none of the other kinds of edge.
 */
export class WordTest {
  readonly #scanner: Scanner;
  readonly #spellings: Spellings;

  constructor(scanner: Scanner, spellings: Spellings) {
    this.#scanner = scanner;
    this.#spellings = spellings;
  }

  /** Returns false only if no candidate of the last `scan`, which must have been of this ASCII text, can be a hit. */
  mayHaveTerm(text: string): boolean {
    const { automaton, found } = this.#scanner;
    const { outputs } = automaton;
    const { items, length } = found;
    // A term that is run together with those before it may start up to here.
    let joinsUpTo = -1;
    for (let at = 0; at < length; at += 2) {
      const position = items[at + 1];
      const end = this.#endInsideWord(text, position);
      for (let output = items[at]; output !== 0; output = outputs[output + 1]) {
        const spelling = this.#spellings.get(outputs[output] & ENTRY_MASK);
        const depth = outputs[output] >>> DEPTH_SHIFT;
        // A key of one symbol is reported once for a run of that symbol, which may reach into the next word.
        if (!spelling.isOnlyTerm || depth === 1) return true;
        if (spelling.closedStart && this.#startInsideWord(text, position, depth) > joinsUpTo) continue;
        // A key that was cut short does not say where its term ends.
        if (end < 0 || !spelling.closedEnd || depth < spelling.skeletonLength) return true;
        if (spelling.joins) joinsUpTo = Math.max(joinsUpTo, end);
      }
    }
    return false;
  }

  /** Returns the end of the run of one symbol that begins at `position`, or -1 if a word may end in or after that run. */
  #endInsideWord(text: string, position: number): number {
    const { typed } = this.#scanner;
    const step = typed[text.charCodeAt(position)];
    for (let at = position + 1; at < text.length && isSmallLetter(text.charCodeAt(at)); at++) {
      if (typed[text.charCodeAt(at)] !== step) return at;
    }
    return -1;
  }

  /** Returns where the key that ends at `position` begins, or -1 if a word may begin in the run of its first symbol. */
  #startInsideWord(text: string, position: number, depth: number): number {
    const { typed } = this.#scanner;
    for (let at = position, symbols = 0, previous = SKIP; at >= 0; at--) {
      const code = text.charCodeAt(at);
      const step = typed[code];
      if (step > 0 && step !== previous) {
        if (++symbols > depth) return isSmallLetter(code | 0x20) ? at + 1 : -1;
        previous = step;
      }
      if (symbols === depth && !isSmallLetter(code)) return -1;
    }
    return -1;
  }
}

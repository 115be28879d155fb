import { NOT_PLAIN, plainUnit } from '../characters/fold.ts';
import { isAmbiguous, skeletonCode } from '../characters/leet.ts';
import { CODE, SPACE, SYMBOL, WORD } from '../characters/unit.ts';
import { type Automaton, symbolOf } from './layout.ts';

// A step says what a scan does with a character. A positive one is twice its symbol, plus one if a run of that symbol
// is read once. The others follow.
export const UNKNOWN = 0;
export const SKIP = -1;
/** A filler that may be a letter. */
export const AMBIGUOUS = -2;
/** The text must be folded before it is scanned. */
export const NEEDS_FOLDING = -3;

/** How an automaton's keys spell terms, and so how its scans must read text. */
export interface KeyForm {
  /** A unit's code in a key, or 0 if keys leave it out. */
  codeOf(unit: number): number;
  /** The flags of the units whose runs are one symbol. */
  runs: number;
}

export const LITERAL: KeyForm = { codeOf: (unit) => unit & CODE, runs: SPACE };
export const SKELETON: KeyForm = { codeOf: skeletonCode, runs: WORD };

/** Maps characters to steps. Each character is worked out when it is first met, so opening costs nothing. */
export class Steps {
  /** By UTF-16 unit as typed, so that one look-up both folds a character and gives its symbol. */
  readonly typed = new Int32Array(0x10000);
  /** By folded code. AMBIGUOUS and DETOUR do not arise here. */
  readonly #folded = new Int32Array(0x10000);
  readonly #automaton: Automaton;
  readonly #form: KeyForm;
  readonly #symbolTerms: Automaton | undefined;

  /** A text with one of the `companion` automaton's symbols takes the detour, on which that one is run too. */
  constructor(automaton: Automaton, form: KeyForm, symbolTerms?: Automaton) {
    this.#automaton = automaton;
    this.#form = form;
    this.#symbolTerms = symbolTerms;
  }

  ofTyped(code: number): number {
    this.typed[code] ||= this.#learnTyped(plainUnit(code));
    return this.typed[code];
  }

  ofUnit(unit: number): number {
    const code = unit & CODE;
    if (code > 0xffff) return this.#learn(unit);
    this.#folded[code] ||= this.#learn(unit);
    return this.#folded[code];
  }

  #learnTyped(unit: number): number {
    const symbolTerms = this.#symbolTerms;
    if (unit === NOT_PLAIN || (unit & SYMBOL && symbolTerms && symbolOf(symbolTerms, unit & CODE)))
      return NEEDS_FOLDING;
    return this.#form === SKELETON && isAmbiguous(unit) ? AMBIGUOUS : this.#learn(unit);
  }

  #learn(unit: number): number {
    const code = this.#form.codeOf(unit);
    if (code === 0) return SKIP;
    const symbol = symbolOf(this.#automaton, code);
    // Symbol 0 needs its odd bit to be told from UNKNOWN, and reading it twice would change nothing.
    return 2 * symbol + (symbol === 0 || unit & this.#form.runs ? 1 : 0);
  }
}

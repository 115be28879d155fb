import { NOT_PLAIN, plainUnit } from '../characters/fold.ts';
import { isAmbiguous, isBlank, mayBeLetter, skeletonCode } from '../characters/leet.ts';
import { CODE, SPACE, SYMBOL, WORD } from '../characters/unit.ts';
import { MARKUP, tokenAt } from '../markup/dialects.ts';
import { type Automaton, symbolOf } from './layout.ts';

// A step tells a scan what to do with a character. A positive step is twice the character's symbol, plus one if repeats
// of that symbol are read as one. The constants below are the other steps.
export const UNKNOWN = 0;
export const SKIP = -1;
/** The character may stand for a letter, so its neighbours decide. */
const AMBIGUOUS = -2;
/** The text must be folded before it is scanned. */
export const NEEDS_FOLDING = -3;
/** The character may begin markup, and perhaps stand for a letter too. */
const OPENER = -4;

/** Describes how terms are written as the keys of an automaton. A scan must read text in the same form. */
export interface KeyForm {
  /** Returns the code that a unit has in a key, or 0 if keys leave the unit out. */
  codeOf(unit: number): number;
  /** Repeats of a unit with one of these flags are read as one symbol. */
  runs: number;
}

export const LITERAL: KeyForm = { codeOf: (unit) => unit & CODE, runs: SPACE };
export const SKELETON: KeyForm = { codeOf: skeletonCode, runs: WORD };

/** Maps characters to steps. A character's step is computed when it is first seen, so opening a filter is cheap. */
export class Steps {
  /** This holds the step for each UTF-16 unit as typed, so one look-up both folds a character and gives its symbol. */
  readonly typed = new Int32Array(0x10000);
  /** This holds the step for each folded code. It holds no step that depends on neighbours. */
  readonly #folded = new Int32Array(0x10000);
  readonly #automaton: Automaton;
  readonly #form: KeyForm;
  readonly #symbolTerms: Automaton | undefined;

  /**
   * `symbolTerms` is a second automaton, for terms such as `c++`. A text that contains one of its symbols is folded,
   * and is then scanned by both automata.
   */
  constructor(automaton: Automaton, form: KeyForm, symbolTerms?: Automaton) {
    this.#automaton = automaton;
    this.#form = form;
    this.#symbolTerms = symbolTerms;
  }

  ofTyped(code: number): number {
    this.typed[code] ||= this.#learnTyped(code);
    return this.typed[code];
  }

  /** Returns the step for the character at `at`, which is positive, SKIP or NEEDS_FOLDING. */
  inContext(text: string, at: number): number {
    const code = text.charCodeAt(at);
    const step = this.ofTyped(code);
    if (step !== AMBIGUOUS && step !== OPENER) return step;
    if (this.#form === SKELETON && mayBeLetter(text, at)) return NEEDS_FOLDING;
    if (step === AMBIGUOUS) return SKIP;
    return tokenAt(text, at, MARKUP) ? NEEDS_FOLDING : this.ofUnit(plainUnit(code));
  }

  ofUnit(unit: number): number {
    const code = unit & CODE;
    if (code > 0xffff) return this.#learn(unit);
    this.#folded[code] ||= this.#learn(unit);
    return this.#folded[code];
  }

  #learnTyped(code: number): number {
    const unit = plainUnit(code);
    const symbolTerms = this.#symbolTerms;
    if (unit === NOT_PLAIN || (unit & SYMBOL && symbolTerms && symbolOf(symbolTerms, unit & CODE)))
      return NEEDS_FOLDING;
    const mayHideLetter = this.#form === SKELETON && (isAmbiguous(unit) || isBlank(unit));
    if (MARKUP.groupOf[code] !== 0) return OPENER;
    return mayHideLetter ? AMBIGUOUS : this.#learn(unit);
  }

  #learn(unit: number): number {
    const code = this.#form.codeOf(unit);
    if (code === 0) return SKIP;
    const symbol = symbolOf(this.#automaton, code);
    // Symbol 0 always gets the odd bit, which makes its step differ from UNKNOWN. Reading it twice would change
    // nothing.
    return 2 * symbol + (symbol === 0 || unit & this.#form.runs ? 1 : 0);
  }
}

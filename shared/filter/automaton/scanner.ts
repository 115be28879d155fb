import type { FoldedText } from '../characters/folded-text.ts';
import { SYMBOL } from '../characters/unit.ts';
import { AlternateReadings } from './alternate-readings.ts';
import { ASCII, ASCII_BITS, AsciiMoves, ROOT_ROW } from './ascii-moves.ts';
import { IntList } from './int-list.ts';
import { type Automaton, ROOT } from './layout.ts';
import { type KeyForm, NEEDS_FOLDING, SKIP, Steps, UNKNOWN } from './steps.ts';
import { advance, outputOf } from './transitions.ts';

/** Runs one automaton over texts. It finds candidates, which are places near which a term may be. */
export class Scanner {
  /**
   * This holds a pair for each candidate: its list of outputs, and the position of the unit at which their keys end.
   */
  readonly found = new IntList();
  readonly automaton: Automaton;
  readonly form: KeyForm;
  /** This is true if `scan` found nothing but ASCII in its last text. */
  wasAscii = false;
  /** This holds the step for each character that a scan has met. */
  readonly typed: Int32Array;
  readonly #steps: Steps;
  readonly #ascii: AsciiMoves;
  readonly #alternates: AlternateReadings;
  /** These hold where `#takeSteps` has stopped. */
  #state = ROOT;
  #lastStep = UNKNOWN;

  constructor(automaton: Automaton, form: KeyForm, symbolTerms?: Automaton) {
    this.automaton = automaton;
    this.form = form;
    this.#steps = new Steps(automaton, form, symbolTerms);
    this.typed = this.#steps.typed;
    this.#ascii = new AsciiMoves(automaton, this.#steps);
    this.#alternates = new AlternateReadings(automaton, this.found);
  }

  /**
   * Scans the text as typed, which is all that clean text needs. Returns false if `scanFolded` must be used instead.
   */
  scan(text: string): boolean {
    const ascii = this.#ascii;
    const { moves, states } = ascii;
    this.found.length = 0;
    const { length } = text;
    for (let at = 0, row = ROOT_ROW; at < length; at++) {
      // Most moves are known and end no key. A loop of their own calls nothing, so V8 keeps all that it needs in registers.
      let code = text.charCodeAt(at);
      let move = code < ASCII ? moves[(row << ASCII_BITS) | code] : 0;
      while (move > 0 && at + 1 < length) {
        row = move;
        code = text.charCodeAt(++at);
        move = code < ASCII ? moves[(row << ASCII_BITS) | code] : 0;
      }
      if (move === 0 && code < ASCII && this.typed[code] >= SKIP) move = ascii.learn(row, code);
      if (move > 0) {
        row = move;
      } else if (move < 0) {
        row = -move;
        this.#report(states[row], at);
      } else if (code >= ASCII || this.#steps.inContext(text, at) !== SKIP) {
        this.wasAscii = false;
        return this.#scanFrom(text, at, states[row], ascii.lastSteps[row]);
      }
    }
    this.wasAscii = true;
    return true;
  }

  /** Scans a folded text. This is slower than `scan`, but it works for every text. */
  scanFolded({ units, length }: FoldedText): void {
    const steps = this.#steps;
    const alternates = this.#alternates;
    const { cells, buckets } = this.automaton;
    this.found.length = 0;
    alternates.length = 0;
    for (let at = 0, state = ROOT, lastStep = UNKNOWN; at < length; at++) {
      const step = steps.ofUnit(units[at]);
      if (step === SKIP) {
        if (units[at] & SYMBOL) alternates.passFiller(state, units, at);
        continue;
      }
      if (alternates.length > 0) alternates.read(step, at);
      if (step === (lastStep | 1)) continue;
      lastStep = step;
      state = advance(cells, buckets, state, step >> 1);
      if (outputOf(cells, state) !== 0) this.#report(state, at);
    }
  }

  #scanFrom(text: string, from: number, state: number, lastStep: number): boolean {
    this.#state = state;
    this.#lastStep = lastStep;
    for (let at = from; at < text.length; ) {
      const step = this.#steps.inContext(text, at);
      if (step === NEEDS_FOLDING) return false;
      at = this.#takeSteps(text, at, step);
    }
    return true;
  }

  /**
   * Takes `firstStep` at `from`, and goes on up to a character whose step is not known or depends on its neighbours. It
   * returns that character's position. Such characters stay out of this loop, so that V8 always inlines `advance`.
   */
  #takeSteps(text: string, from: number, firstStep: number): number {
    const { typed } = this;
    const { cells, buckets } = this.automaton;
    const { length } = text;
    let state = this.#state;
    let lastStep = this.#lastStep;
    let at = from;
    for (let step = firstStep; ; ) {
      if (step <= 0) {
        if (step !== SKIP) break;
      } else if (step !== (lastStep | 1)) {
        lastStep = step;
        state = advance(cells, buckets, state, step >> 1);
        if (outputOf(cells, state) !== 0) this.#report(state, at);
      }
      if (++at === length) break;
      step = typed[text.charCodeAt(at)];
    }
    this.#state = state;
    this.#lastStep = lastStep;
    return at;
  }

  #report(state: number, position: number): void {
    this.found.push(outputOf(this.automaton.cells, state));
    this.found.push(position);
  }
}

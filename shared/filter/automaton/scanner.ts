import type { FoldedText } from '../characters/folded-text.ts';
import { AlternateReadings } from './alternate-readings.ts';
import { ASCII, AsciiMoves, ROOT_ROW } from './ascii-moves.ts';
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
  readonly #steps: Steps;
  readonly #ascii: AsciiMoves;
  readonly #alternates: AlternateReadings;

  constructor(automaton: Automaton, form: KeyForm, symbolTerms?: Automaton) {
    this.automaton = automaton;
    this.form = form;
    this.#steps = new Steps(automaton, form, symbolTerms);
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
    let row = ROOT_ROW;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const move = code < ASCII ? moves[row * ASCII + code] || ascii.learn(row, code) : 0;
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
        alternates.passFiller(state, units, at);
        continue;
      }
      if (alternates.length > 0) alternates.read(step, at);
      if (step === (lastStep | 1)) continue;
      lastStep = step;
      state = advance(cells, buckets, state, step >> 1);
      if (outputOf(cells, state) !== 0) this.#report(state, at);
    }
  }

  #scanFrom(text: string, from: number, fromState: number, fromStep: number): boolean {
    const { typed } = this.#steps;
    const { cells, buckets } = this.automaton;
    for (let at = from, state = fromState, lastStep = fromStep; at < text.length; at++) {
      let step = typed[text.charCodeAt(at)];
      if (step <= 0) {
        if (step !== SKIP) step = this.#steps.inContext(text, at);
        if (step === SKIP) continue;
        if (step === NEEDS_FOLDING) return false;
      }
      if (step === (lastStep | 1)) continue;
      lastStep = step;
      state = advance(cells, buckets, state, step >> 1);
      if (outputOf(cells, state) !== 0) this.#report(state, at);
    }
    return true;
  }

  #report(state: number, position: number): void {
    this.found.push(outputOf(this.automaton.cells, state));
    this.found.push(position);
  }
}

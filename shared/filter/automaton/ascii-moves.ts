import { type Automaton, ROOT } from './layout.ts';
import { SKIP, type Steps } from './steps.ts';
import { advance, outputOf } from './transitions.ts';

export const ASCII_BITS = 7;
export const ASCII = 1 << ASCII_BITS;
export const ROOT_ROW = 1;
/** This limit keeps the cache at 1 MiB for each scanner. Text that visits more states uses the automaton itself. */
const MAX_ROWS = 4096;

/**
 * Caches the state to which each ASCII character leads from each state. ASCII has so few letters that nearly every one
 * continues some key, so the processor cannot predict how many fail links a step follows. A cached move needs one
 * memory read and no prediction. Each cached state has one row in the table.
 */
export class AsciiMoves {
  /**
   * The item at `row * ASCII + code` is the next row. It is negative if a key ends there, and 0 if it is not known yet.
   */
  readonly moves = new Int16Array(MAX_ROWS * ASCII);
  /** For each row, these hold its state and the step that led to that state. */
  readonly states = new Int32Array(MAX_ROWS);
  readonly lastSteps = new Int32Array(MAX_ROWS);
  readonly #rows = new Map([[ROOT, ROOT_ROW]]);
  readonly #automaton: Automaton;
  readonly #steps: Steps;

  constructor(automaton: Automaton, steps: Steps) {
    this.#automaton = automaton;
    this.#steps = steps;
  }

  /** Computes and caches a move. Returns 0 if the move depends on the surrounding text or the cache is full. */
  learn(row: number, code: number): number {
    const step = this.#steps.ofTyped(code);
    let move = 0;
    if (step === SKIP || step === (this.lastSteps[row] | 1)) {
      move = row;
    } else if (step > 0) {
      const { cells, buckets } = this.#automaton;
      const state = advance(cells, buckets, this.states[row], step >> 1);
      move = outputOf(cells, state) === 0 ? this.#rowOf(state, step) : -this.#rowOf(state, step);
    }
    this.moves[row * ASCII + code] = move;
    return move;
  }

  #rowOf(state: number, step: number): number {
    const known = this.#rows.get(state);
    if (known !== undefined) return known;
    const row = ROOT_ROW + this.#rows.size;
    if (row === MAX_ROWS) return 0;
    this.#rows.set(state, row);
    this.states[row] = state;
    this.lastSteps[row] = step;
    return row;
  }
}

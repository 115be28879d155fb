import { type Automaton, ROOT } from './layout.ts';
import { SKIP, type Steps } from './steps.ts';
import { advance, outputOf } from './transitions.ts';

export const ASCII = 128;
export const ROOT_ROW = 1;
/** At most 1 MiB a scanner. Text that visits further states goes on through the automaton itself. */
const MAX_ROWS = 4096;

/**
 * Remembers where each ASCII character led from each state. With so few letters nearly every one continues some key,
 * and the processor cannot guess how many fail links it will take. A remembered move is one load and no guess.
 */
export class AsciiMoves {
  /** At `row * ASCII + code`: the next row, negated if reaching it completes a key, or 0 if unknown. */
  readonly moves = new Int16Array(MAX_ROWS * ASCII);
  /** By row: its state, and the step that led there. */
  readonly states = new Int32Array(MAX_ROWS);
  readonly lastSteps = new Int32Array(MAX_ROWS);
  readonly #rows = new Map([[ROOT, ROOT_ROW]]);
  readonly #automaton: Automaton;
  readonly #steps: Steps;

  constructor(automaton: Automaton, steps: Steps) {
    this.#automaton = automaton;
    this.#steps = steps;
  }

  /** Works out a move and returns it, or 0 if it depends on more than the row or there is no room for it. */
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

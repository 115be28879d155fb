import { NOT_PLAIN, plainUnit } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { isAmbiguous, leetLetter, STAR, skeletonCode } from '../characters/leet.ts';
import { CODE, JOINED, LETTER, SPACE, SYMBOL, WORD } from '../characters/unit.ts';
import { Forks } from './forks.ts';
import { IntList } from './int-list.ts';
import { type Automaton, advance, OUTPUT, ROOT, symbolOf } from './layout.ts';

// A step says what to do with a character. A positive one is twice its symbol, plus one if its repeats are skipped.
const UNKNOWN = 0;
const SKIP = -1;
/** No key has the character. */
const RESET = -2;
/** A filler that may be a letter. */
const AMBIGUOUS = -3;
/** The text must be folded before it is scanned. */
const DETOUR = -4;

/** How far from an ambiguous filler the rest of its term can be. */
const REACH = 4;

/** Whether a letter, digit or other leet lies within reach of `at`, in the direction given. */
function hasPartner(text: string, at: number, direction: number): boolean {
  const own = plainUnit(text.charCodeAt(at));
  for (
    let step = 1, near = at + direction;
    step <= REACH && near >= 0 && near < text.length;
    step++, near += direction
  ) {
    const unit = plainUnit(text.charCodeAt(near));
    if (unit & WORD || (unit !== own && isAmbiguous(unit))) return true;
  }
  return false;
}

/** Most exclamation marks, and brackets in Chinese, are plainly no leet. */
function mayBeLetter(text: string, at: number): boolean {
  if (hasPartner(text, at, 1)) return true;
  return (plainUnit(text.charCodeAt(at)) & CODE) !== 0x21 && hasPartner(text, at, -1);
}

/** Runs one automaton over texts. What it finds are candidates: places near which a term may be. */
export class Scanner {
  /** In pairs: a list of outputs, and the position of the unit that completed their keys. */
  readonly found = new IntList();
  readonly automaton: Automaton;
  readonly skeleton: boolean;
  /** The symbols of this automaton send a text round by `scanFolded`, where its owner runs that one too. */
  private readonly companion: Automaton | undefined;
  private readonly cells: Int32Array;
  private readonly buckets: Int32Array;
  /** By UTF-16 unit as typed: its step, so that one look-up both folds a character and gives its symbol. */
  private readonly steps = new Int32Array(0x10000);
  /** The same by folded code, where DETOUR and AMBIGUOUS do not arise. */
  private readonly foldedSteps = new Int32Array(0x10000);
  private forks: Forks | undefined;
  private letterSymbols: number[] | undefined;

  constructor(automaton: Automaton, skeleton: boolean, companion?: Automaton) {
    this.automaton = automaton;
    this.skeleton = skeleton;
    this.companion = companion;
    this.cells = automaton.cells;
    this.buckets = automaton.buckets;
  }

  /** The one pass that clean text takes. Returns false, with nothing decided, if the text needs `scanFolded`. */
  scan(text: string): boolean {
    const { steps, cells, buckets, found } = this;
    found.length = 0;
    let state = ROOT;
    let repeat = SKIP;
    for (let at = 0; at < text.length; at++) {
      const step = steps[text.charCodeAt(at)];
      if (step > 0) {
        if (step === repeat) continue;
        repeat = step | 1;
        state = advance(cells, buckets, state, step >> 1);
        const output = cells[state + OUTPUT];
        if (output !== 0) {
          found.push(output);
          found.push(at);
        }
      } else if (step === RESET) {
        state = ROOT;
        repeat = SKIP;
      } else if (step !== SKIP) {
        if (step === UNKNOWN) this.learn(text.charCodeAt(at--));
        else if (step === DETOUR || mayBeLetter(text, at)) return false;
      }
    }
    return true;
  }

  /** As `scan`, for any text. */
  scanFolded({ units, length }: FoldedText): void {
    const { cells, buckets, found } = this;
    found.length = 0;
    if (this.forks) this.forks.length = 0;
    let state = ROOT;
    let repeat = SKIP;
    for (let at = 0; at < length; at++) {
      const unit = units[at];
      const step = this.foldedStep(unit);
      if (step === SKIP) {
        if (unit & SYMBOL) this.passFiller(state, unit, at);
        continue;
      }
      if (this.forks?.length) this.forks.read(Math.max(0, step >> 1), (step & 1) === 1, at);
      if (step === RESET) {
        state = ROOT;
        repeat = SKIP;
      } else if (step !== repeat) {
        repeat = step | 1;
        state = advance(cells, buckets, state, step >> 1);
        if (cells[state + OUTPUT] === 0) continue;
        found.push(cells[state + OUTPUT]);
        found.push(at);
      }
    }
  }

  /** A unit's code in this automaton's keys, or 0 if they leave it out. */
  codeOf(unit: number): number {
    return this.skeleton ? skeletonCode(unit) : unit & CODE;
  }

  /** Whether a run of this unit's code is one symbol. */
  repeats(unit: number): boolean {
    return (unit & (this.skeleton ? WORD : SPACE)) !== 0;
  }

  private stepOf(unit: number): number {
    const code = this.codeOf(unit);
    if (code === 0) return SKIP;
    const symbol = symbolOf(this.automaton, code);
    return symbol === 0 ? RESET : 2 * symbol + (this.repeats(unit) ? 1 : 0);
  }

  private foldedStep(unit: number): number {
    const code = unit & CODE;
    if (code > 0xffff) return this.stepOf(unit);
    this.foldedSteps[code] ||= this.stepOf(unit);
    return this.foldedSteps[code];
  }

  private learn(typed: number): void {
    const unit = plainUnit(typed);
    const { companion } = this;
    if (unit === NOT_PLAIN || (unit & SYMBOL && companion && symbolOf(companion, unit & CODE)))
      this.steps[typed] = DETOUR;
    else this.steps[typed] = this.skeleton && isAmbiguous(unit) ? AMBIGUOUS : this.stepOf(unit);
  }

  private passFiller(state: number, unit: number, at: number): void {
    if (isAmbiguous(unit)) {
      this.forks ??= new Forks(this.automaton, this.found);
      if ((unit & CODE) === STAR) {
        for (const symbol of this.letters()) this.forks.branch(state, symbol, true, at);
      } else {
        const symbol = symbolOf(this.automaton, leetLetter(unit));
        if (symbol !== 0) this.forks.branch(state, symbol, false, at);
      }
    } else if (!this.forks?.length) return;
    this.forks.skip((unit & JOINED) !== 0);
  }

  /** The symbols that a star may stand for: the letters of the alphabets, which all lie below Chinese and Korean. */
  private letters(): number[] {
    if (this.letterSymbols) return this.letterSymbols;
    const { alphabet } = this.automaton;
    this.letterSymbols = [];
    for (let at = 0; at < alphabet.length && alphabet[at] < 0x2e80; at += 2) {
      const unit = plainUnit(alphabet[at]);
      if (unit !== NOT_PLAIN && unit & LETTER) this.letterSymbols.push(alphabet[at + 1]);
    }
    return this.letterSymbols;
  }
}

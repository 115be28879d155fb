import { MAX_GAP } from '../../dictionary/schema.ts';
import { type Automaton, DEPTH_SHIFT, ENTRY_MASK, ROOT, symbolOf } from '../automaton/layout.ts';
import { childOf, outputOf } from '../automaton/transitions.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { extendSyllable, MAX_SYLLABLE_LETTERS, readingsOf } from '../characters/pinyin.ts';
import { CODE, FILLER, JOINED, LETTER, MARK, SPACE, same, UNSPACED, WORD } from '../characters/unit.ts';
import { isOrdinaryJoin } from '../guards/joins.ts';
import { isOrdinary } from '../guards/ordinary-words.ts';
import type { Spelling, Spellings } from '../tables/spellings.ts';
import type { Find } from './find.ts';
import { MAX_FILLERS } from './speller.ts';

/** Every syllable's code is above this, and every character's below. */
const LAST_CHARACTER = CODE;
const U = 0x75;
const V = 0x76;

/**
 * Finds terms with `gap` or `homophones` by walking their trie from each position, depth first. The work at one
 * position is bounded by the dictionary. Plain and evasive spellings of these terms are the other lanes' to find.
 */
export class SpreadWalker {
  private readonly automaton: Automaton;
  private readonly text: FoldedText;
  private readonly spellings: Spellings;
  private readonly bySound: boolean;
  private readonly maxGap: number;
  /** By folded code: the symbols that the character can be read as. */
  private readonly symbols = new Map<number, number[]>();
  /** In pairs: the start and end of each unit of the key read so far. */
  private readonly path: number[] = [];
  /** For the current start: the fewest strays with which each state and position was reached. */
  private readonly reached = new Map<number, number>();
  private finds: Find[] = [];

  constructor(automaton: Automaton, maxGap: number, text: FoldedText, spellings: Spellings) {
    this.automaton = automaton;
    this.maxGap = Math.min(maxGap, MAX_GAP);
    this.text = text;
    this.spellings = spellings;
    this.bySound = automaton.alphabet[automaton.alphabet.length - 2] > LAST_CHARACTER;
    // Loads the readings now, so that no message waits for them.
    if (this.bySound) readingsOf(0x4e00);
  }

  walk(finds: Find[]): void {
    this.finds = finds;
    for (let start = 0; start < this.text.length; start++) {
      if (this.reached.size > 0) this.reached.clear();
      this.read(ROOT, 0, start, 0);
    }
  }

  private symbolsOf(unit: number): number[] {
    const code = unit & CODE;
    let symbols = this.symbols.get(code);
    if (symbols === undefined) {
      const codes = this.bySound && unit & UNSPACED ? [code, ...readingsOf(code)] : [code];
      symbols = codes.map((each) => symbolOf(this.automaton, each)).filter(Boolean);
      if (this.symbols.size < 0x10000) this.symbols.set(code, symbols);
    }
    return symbols;
  }

  /** Reads what starts at `at` as the key's next unit, in every way that it can be read. */
  private read(state: number, depth: number, at: number, strays: number): void {
    const { units } = this.text;
    let end = at + 1;
    if (units[at] & SPACE && depth > 0) while (units[end] & SPACE && end - at < 32) end++;
    for (const symbol of this.symbolsOf(units[at])) this.descend(state, symbol, depth, at, end, strays);
    if (!this.bySound || (depth === 0 && this.text.before(at) & WORD)) return;
    for (let syllable = 0, next = at; next < at + MAX_SYLLABLE_LETTERS; next++) {
      const letter = units[next] & CODE;
      if (letter < 0x61 || letter > 0x7a) break;
      // Folding took the dots off ü, which the tables spell v.
      const dotted =
        letter === U &&
        this.text
          .typed(next, next + 1)
          .normalize('NFD')
          .includes('\u0308');
      syllable = extendSyllable(syllable, dotted ? V : letter);
      const symbol = symbolOf(this.automaton, syllable);
      if (symbol !== 0) this.descend(state, symbol, depth, at, next + 1, strays);
    }
  }

  private descend(parent: number, symbol: number, depth: number, start: number, end: number, strays: number): void {
    const { cells, buckets, outputs } = this.automaton;
    const state = childOf(cells, buckets, parent, symbol);
    if (state === ROOT) return;
    if (depth > 1) {
      const key = state * (this.text.length + 1) + end;
      if ((this.reached.get(key) ?? MAX_GAP + 1) <= strays) return;
      this.reached.set(key, strays);
    }
    this.path[2 * depth] = start;
    this.path[2 * depth + 1] = end;
    for (
      let output = outputOf(cells, state);
      outputs[output] >>> DEPTH_SHIFT === depth + 1;
      output = outputs[output + 1]
    ) {
      this.judge(this.spellings.get(outputs[output] & ENTRY_MASK), depth + 1);
    }

    const { units } = this.text;
    for (let at = end, fillers = 0, more = strays; at < this.text.length && more <= this.maxGap; at++) {
      this.read(state, depth + 1, at, more);
      if (units[at] & (JOINED | MARK)) continue;
      if ((units[at] & FILLER) === 0 || ++fillers > MAX_FILLERS) more++;
    }
  }

  /** Holds the path to the rule's own gap, edges and guards. */
  private judge(spelling: Spelling, depth: number): void {
    const { text, path } = this;
    const { units } = text;
    const start = path[0];
    const end = path[2 * depth - 1];
    const parts = [start];
    const read: number[] = [];
    let strays = 0;
    let skipped = 0;
    for (let index = 0; index < depth; index++) {
      for (let at = path[2 * index]; at < path[2 * index + 1]; at++) read.push(at);
      const before = strays;
      for (let at = path[2 * index + 1], fillers = 0; index + 1 < depth && at < path[2 * index + 2]; at++) {
        skipped |= units[at];
        if (units[at] & (JOINED | MARK)) continue;
        if (!spelling.evasions || (units[at] & FILLER) === 0 || ++fillers > MAX_FILLERS) strays++;
      }
      if (strays > before) parts.push(path[2 * index + 1], path[2 * index + 2]);
    }
    parts.push(end);
    if (spelling.removed || strays > spelling.profile.gap || units[end] & MARK) return;

    const own = spelling.units;
    const asWritten = read.length === own.length && read.every((at, index) => same(units[at], own[index]));
    const crossed = (skipped & SPACE) !== 0;
    const needsStart = units[start] & WORD && (spelling.closedStart || crossed || own[0] & UNSPACED);
    const needsEnd = units[end - 1] & WORD && (spelling.closedEnd || crossed || own[own.length - 1] & UNSPACED);
    if ((needsStart && text.before(start) & WORD) || (needsEnd && units[end] & WORD)) return;
    if (strays === 0) {
      if (asWritten || (spelling.flags & UNSPACED) === 0) return;
      if (skipped !== 0 && isOrdinaryJoin(text, { start, end }, read, false)) return;
    }
    // Some pinyin is also English: "made" is not 妈的.
    if (!asWritten && read.every((at) => units[at] & LETTER) && isOrdinary(text.folded(start, end))) return;
    this.finds.push({ spelling, start, end, loose: skipped !== 0, parts: strays > 0 ? parts : undefined });
  }
}

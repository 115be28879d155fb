import { type Automaton, DEPTH_SHIFT, ENTRY_MASK, ROOT, symbolOf } from '../automaton/layout.ts';
import { childOf, outputOf } from '../automaton/transitions.ts';
import { normalized } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { extendSyllable, MAX_SYLLABLE_LETTERS, readingsOf } from '../characters/pinyin.ts';
import { CODE, codeOf, FILLER, JOINED, LETTER, MARK, SPACE, same, UNSPACED, WORD } from '../characters/unit.ts';
import { isOrdinaryJoin } from '../guards/joins.ts';
import { isOrdinary, isUnspacedWord } from '../guards/ordinary-words.ts';
import { MAX_GAP } from '../schema.ts';
import type { Spelling, Spellings } from '../tables/spellings.ts';
import { type Alignment, Evasion } from './alignment.ts';
import { MAX_FILLERS } from './evasion-matcher.ts';
import type { Occurrence } from './occurrence.ts';
import { WalkStarts } from './walk-starts.ts';

/** The code of every syllable is above this number, and the code of every character is below it. */
const LAST_CHARACTER = CODE;
/** One space in a term matches at most this much white space. */
const MAX_SPACES = 32;
/** Longer terms hardly ever sound like ordinary words that meet by chance. */
const MAX_GUARDED_LENGTH = 3;

/** Returns the pinyin letter at `at`, or 0. The tables spell ü as v, so its dots are read from the typed text. */
function pinyinLetter(text: FoldedText, at: number): number {
  const letter = text.units[at] & CODE;
  if (letter === codeOf('u') && normalized(text.typed(at, at + 1), 'NFD').includes('\u0308')) return codeOf('v');
  return letter >= codeOf('a') && letter <= codeOf('z') ? letter : 0;
}

/** Counts the stray units between two units of a term. The first `free` fillers are not counted. */
function countStrays(units: Int32Array, start: number, end: number, free: number): number {
  let strays = 0;
  for (let at = start, fillers = 0; at < end; at++) {
    if (!(units[at] & (JOINED | MARK)) && (!(units[at] & FILLER) || ++fillers > free)) strays++;
  }
  return strays;
}

/**
 * Tells whether a homophone at one end of a match belongs to a word outside it. In 权威信息 the 威 belongs to 权威, so
 * it does not stand for the 微 of 微信.
 */
function belongsToNeighbour(text: FoldedText, { spelling: { units: own }, start, end }: Alignment): boolean {
  const { units } = text;
  const isWord = (from: number, to: number) =>
    from >= 0 &&
    to <= text.length &&
    units.subarray(from, to).every((unit) => unit & UNSPACED) &&
    isUnspacedWord(text.folded(from, to));
  return [2, 3].some(
    (size) =>
      (!same(units[start], own[0]) && isWord(start + 1 - size, start + 1)) ||
      (!same(units[end - 1], own[own.length - 1]) && isWord(end - 1, end - 1 + size)),
  );
}

/**
 * Finds terms that have `gap` or `homophones`, by walking their trie depth first from each position. The dictionary
 * limits the work at one position. The scanners find the plain and evasive spellings of the same terms.
 */
export class GapHomophoneMatcher {
  readonly #automaton: Automaton;
  readonly #text: FoldedText;
  readonly #spellings: Spellings;
  readonly #bySound: boolean;
  readonly #maxGap: number;
  readonly #starts: WalkStarts | undefined;
  /** For each folded code, this holds the symbols that the character can be read as. */
  readonly #symbols = new Map<number, number[]>();
  /** This holds the start and end in the text of each unit of the key that has been read so far. */
  readonly #path: number[] = [];
  /** For the current start, this holds the fewest stray characters with which each state and position was reached. */
  readonly #reached = new Map<number, number>();
  #occurrences: Occurrence[] = [];

  constructor(automaton: Automaton, maxGap: number, text: FoldedText, spellings: Spellings) {
    this.#automaton = automaton;
    this.#maxGap = Math.min(maxGap, MAX_GAP);
    this.#text = text;
    this.#spellings = spellings;
    this.#bySound = automaton.alphabet[automaton.alphabet.length - 2] > LAST_CHARACTER;
    this.#starts = maxGap === 0 ? new WalkStarts(automaton, (unit) => this.#symbolsOf(unit)) : undefined;
    // Loads the readings now, so that no message waits for them.
    if (this.#bySound) readingsOf(0x4e00);
  }

  /** Tells whether a text for which the first pass found no candidate has no term with a gap or a homophone either. */
  isClean(source: string, isAscii: boolean): boolean {
    if (isAscii && this.#maxGap === 0) return true;
    const occurrences: Occurrence[] = [];
    this.#text.load(source);
    this.walk(occurrences, false);
    return occurrences.length === 0;
  }

  /** Searches the loaded text. Without gaps, a term needs Chinese characters or pinyin that the first pass reported. */
  walk(occurrences: Occurrence[], mayHavePinyin: boolean): void {
    const { units, length, flags } = this.#text;
    if (this.#maxGap === 0 && !mayHavePinyin && (flags & UNSPACED) === 0) return;
    this.#occurrences = occurrences;
    for (let start = 0; start < length; start++) {
      start = this.#starts?.next(units, start, length) ?? start;
      if (start === length) return;
      if (this.#reached.size > 0) this.#reached.clear();
      this.#read(ROOT, 0, start, 0);
    }
  }

  #symbolsOf(unit: number): number[] {
    const code = unit & CODE;
    let symbols = this.#symbols.get(code);
    if (symbols === undefined) {
      const codes = this.#bySound && unit & UNSPACED ? [code, ...readingsOf(code)] : [code];
      symbols = codes.map((each) => symbolOf(this.#automaton, each)).filter(Boolean);
      if (this.#symbols.size < 0x10000) this.#symbols.set(code, symbols);
    }
    return symbols;
  }

  /** Reads what starts at `at` as the key's next unit, in every way that it can be read. */
  #read(state: number, depth: number, at: number, strays: number): void {
    const text = this.#text;
    const { units } = text;
    let end = at + 1;
    if (units[at] & SPACE && depth > 0) while (units[end] & SPACE && end - at < MAX_SPACES) end++;
    for (const symbol of this.#symbolsOf(units[at])) this.#descend(state, symbol, depth, at, end, strays);
    if (!this.#bySound || (depth === 0 && text.before(at) & WORD)) return;
    for (let syllable = 0, next = at; next < at + MAX_SYLLABLE_LETTERS; next++) {
      const letter = pinyinLetter(text, next);
      if (letter === 0) break;
      syllable = extendSyllable(syllable, letter);
      const symbol = symbolOf(this.#automaton, syllable);
      if (symbol !== 0) this.#descend(state, symbol, depth, at, next + 1, strays);
    }
  }

  #descend(parent: number, symbol: number, depth: number, start: number, end: number, strays: number): void {
    const { cells, buckets, outputs } = this.#automaton;
    const state = childOf(cells, buckets, parent, symbol);
    if (state === ROOT) return;
    if (depth > 1) {
      const key = state * (this.#text.length + 1) + end;
      if ((this.#reached.get(key) ?? MAX_GAP + 1) <= strays) return;
      this.#reached.set(key, strays);
    }
    this.#path[2 * depth] = start;
    this.#path[2 * depth + 1] = end;
    // A state's own outputs come before those of its fail states, which belong to later starts.
    for (let at = outputOf(cells, state); outputs[at] >>> DEPTH_SHIFT === depth + 1; at = outputs[at + 1]) {
      const spelling = this.#spellings.get(outputs[at] & ENTRY_MASK);
      if (!spelling.removed) this.#verify(spelling, depth + 1);
    }

    const { units } = this.#text;
    for (let at = end, fillers = 0, more = strays; at < this.#text.length && more <= this.#maxGap; at++) {
      this.#read(state, depth + 1, at, more);
      if (units[at] & (JOINED | MARK)) continue;
      if ((units[at] & FILLER) === 0 || ++fillers > MAX_FILLERS) more++;
    }
  }

  /** Checks the current path against the rule's own gap, edges and guards, and records it if it passes. */
  #verify(spelling: Spelling, depth: number): void {
    const text = this.#text;
    const path = this.#path;
    const { units } = text;
    const [start, end] = [path[0], path[2 * depth - 1]];
    const positions: number[] = [];
    const parts = [start];
    let strays = 0;
    for (let index = 0; index < 2 * depth; index += 2) {
      for (let at = path[index]; at < path[index + 1]; at++) positions.push(at);
      const more =
        index > 0 ? countStrays(units, path[index - 1], path[index], spelling.evasions ? MAX_FILLERS : 0) : 0;
      if (more > 0) parts.push(path[index - 1], path[index]);
      strays += more;
    }
    parts.push(end);
    const loose = positions.length < end - start;
    const alignment = { spelling, start, end, used: loose ? Evasion.filler : 0, positions };
    if (strays > spelling.profile.gap || !this.#hasEdges(alignment) || this.#isExcused(alignment, strays)) return;
    this.#occurrences.push({ spelling, start, end, loose, parts: strays > 0 ? parts : undefined });
  }

  /**
   * An end that is typed in letters needs an edge if the term asks for one, if it is pinyin, or if a space was crossed.
   */
  #hasEdges({ spelling, start, end, positions }: Alignment): boolean {
    const text = this.#text;
    const { units } = text;
    const own = spelling.units;
    const crossed = units.subarray(start, end).some((unit, at) => unit & SPACE && !positions.includes(start + at));
    const needsStart = units[start] & WORD && (spelling.closedStart || crossed || own[0] & UNSPACED);
    const needsEnd = units[end - 1] & WORD && (spelling.closedEnd || crossed || own[own.length - 1] & UNSPACED);
    return !(needsStart && text.before(start) & WORD) && !(needsEnd && units[end] & WORD) && !(units[end] & MARK);
  }

  #isExcused(alignment: Alignment, strays: number): boolean {
    const text = this.#text;
    const { spelling, start, end, positions } = alignment;
    const own = spelling.units;
    const asWritten =
      positions.length === own.length && positions.every((at, index) => same(text.units[at], own[index]));
    // The scanners find a match that has neither a stray character nor a homophone.
    if (strays === 0 && (asWritten || (spelling.flags & UNSPACED) === 0)) return true;
    if (strays === 0 && isOrdinaryJoin(text, alignment)) return true;
    if (own.length <= MAX_GUARDED_LENGTH && belongsToNeighbour(text, alignment)) return true;
    // Some pinyin is also English: "made" is not 妈的.
    return !asWritten && positions.every((at) => text.units[at] & LETTER) && isOrdinary(text.folded(start, end));
  }
}

import type { FoldedText } from '../characters/folded-text.ts';
import { STAR, standsFor } from '../characters/leet.ts';
import { CODE, FILLER, JOINED, LETTER, MARK, SPACE, SYMBOL, same, WORD } from '../characters/unit.ts';
import type { Spelling } from '../tables/read.ts';

export const MAX_FILLERS = 3;
const MIN_LETTERS_FOR_LEET = 3;
const MIN_LETTERS_FOR_STAR = 4;
/** Ordinary text never takes this many steps, and so never pays for remembering them. */
const STEPS_BEFORE_REMEMBERING = 256;

/** The evasions that a match needed. */
export const Used = {
  filler: 1,
  /** A filler that is white space. */
  space: 2,
  star: 4,
  /** The first letter was stretched. */
  lead: 8,
  stretch: 16,
  leet: 32,
  /** A space in the term was typed as something else, or left out. */
  rejoined: 64,
} as const;
const DECISIVE = Used.filler | Used.space | Used.star | Used.lead;

const NONE = -1;
/** At the end of a word these are punctuation. */
const NEVER_LAST = new Set([...'!(<¡'].map((character) => character.charCodeAt(0)));

/**
 * Decides whether a text spells a term from a given start. It tries the most literal reading first and backtracks.
 * No state is explored twice in one text, so all starts together take time linear in the text.
 */
export class Speller {
  /** Of the last match: its evasions, and by unit of the term, where in the text it was read. */
  used = 0;
  readonly positions: number[] = [];

  private readonly text: FoldedText;
  private spelling!: Spelling;
  private startsAtEdge = false;
  private serial = 0;
  private steps = 0;
  /** By entry: the states explored in this text. */
  private readonly explored = new Map<number, Set<number>>();

  constructor(text: FoldedText) {
    this.text = text;
  }

  /** The end of the match that starts at `start`, or -1. */
  match(spelling: Spelling, start: number): number {
    const { text } = this;
    const first = text.units[start];
    const before = text.before(start);
    const wanted = spelling.units[0];
    if (!same(first, wanted) && !(spelling.evasions && standsFor(first, wanted))) return NONE;
    this.startsAtEdge = (wanted & WORD) === 0 || (before & WORD) === 0;
    if (first & MARK || (spelling.closedStart && !this.startsAtEdge)) return NONE;
    // The match from the first of a run of leet symbols takes in the others.
    if (spelling.closedStart && first & SYMBOL && same(first, before)) return NONE;

    this.spelling = spelling;
    if (this.serial !== text.serial) {
      this.serial = text.serial;
      this.steps = 0;
      if (this.explored.size > 0) this.explored.clear();
    }
    return this.seek(0, start, 0);
  }

  /** Looks for the term's unit `index` at `from`, or behind a few fillers. */
  private seek(index: number, from: number, usedSoFar: number): number {
    const { units } = this.text;
    const term = this.spelling.units;
    if (index === term.length) return this.finish(from, usedSoFar);
    if (term[index] & SPACE) return this.seekSpace(index, from, usedSoFar);
    let used = usedSoFar;
    for (let at = from, fillers = 0; ; at++) {
      const reading = this.reading(index, at, from, used);
      const end = reading === NONE ? NONE : this.stretch(index, at, used | reading);
      if (end !== NONE) return end;
      const unit = units[at];
      if (index === 0 || !this.spelling.evasions || (unit & FILLER) === 0) return NONE;
      if ((unit & JOINED) === 0 && ++fillers > MAX_FILLERS) return NONE;
      if (unit & SPACE && !this.startsAtEdge) return NONE;
      used |= unit & SPACE ? Used.filler | Used.space : Used.filler;
    }
  }

  private seekSpace(index: number, from: number, used: number): number {
    const { units } = this.text;
    const term = this.spelling.units;
    let next = index;
    while (next < term.length && term[next] & SPACE) this.positions[next++] = from;
    let at = from;
    while (units[at] & SPACE) at++;
    const { evasions } = this.spelling;
    // What follows the run of white space is read with no fillers before it: any are counted here.
    for (let fillers = 0, rejoined = at === from; evasions || !rejoined; at++, rejoined = true) {
      const flags = rejoined ? used | Used.rejoined : used;
      const reading = next < term.length ? this.reading(next, at, NONE, flags) : NONE;
      const end = reading === NONE ? NONE : this.stretch(next, at, flags | reading);
      if (end !== NONE || (units[at] & FILLER) === 0) return end;
      if ((units[at] & JOINED) === 0 && ++fillers > MAX_FILLERS) break;
    }
    return NONE;
  }

  /** The evasion by which the text's unit `at` reads as the term's unit `index`: 0 for none needed, -1 if it cannot. */
  private reading(index: number, at: number, adjacent: number, used: number): number {
    const { units } = this.text;
    const { units: term, evasions, letters } = this.spelling;
    const unit = units[at];
    if (same(unit, term[index])) return 0;
    if (!evasions || (term[index] & LETTER) === 0) return NONE;
    const last = index === term.length - 1;
    if (standsFor(unit, term[index])) {
      if (unit & LETTER) return letters < MIN_LETTERS_FOR_STAR ? NONE : Used.leet;
      const tooShort = letters < MIN_LETTERS_FOR_LEET && letters === term.length;
      return tooShort || (last && NEVER_LAST.has(unit & CODE)) ? NONE : Used.leet;
    }
    if ((unit & CODE) !== STAR || used & Used.star || letters < MIN_LETTERS_FOR_STAR) return NONE;
    const inner = index > 0 && !last && at === adjacent && (units[at + 1] & SPACE) === 0;
    return inner ? Used.star : NONE;
  }

  /** Goes on from the term's unit `index`, read at `position`, taking as few repeats of it as will do. */
  private stretch(index: number, position: number, usedSoFar: number): number {
    const { units: term, evasions } = this.spelling;
    this.positions[index] = position;
    const last = index === term.length - 1;
    // Of equal letters in a row only the last stretches, and the term's last is left to `finish`.
    const stretches = evasions && (term[index] & LETTER) !== 0 && !last && !same(term[index], term[index + 1]);
    let used = usedSoFar;
    for (let at = position + 1; ; at++) {
      if (used !== 0 && this.wasExplored(index, at, used)) return NONE;
      const end = this.seek(index + 1, at, used);
      if (end !== NONE || !stretches) return end;
      if (this.leads(index)) {
        if (!this.startsAtEdge || !same(this.text.units[at], this.text.units[at - 1])) return NONE;
        used |= Used.stretch | Used.lead;
      } else {
        const repeat = this.findRepeat(term[index], at, used);
        if (repeat === NONE) return NONE;
        for (; at < repeat; at++) if (this.text.units[at] & SPACE) used |= Used.space;
        if (used & Used.space && !this.startsAtEdge) return NONE;
        used |= Used.stretch;
      }
    }
  }

  /** Whether the term's units up to `index` are all one letter. */
  private leads(index: number): boolean {
    const term = this.spelling.units;
    for (let at = 0; at < index; at++) if (!same(term[at], term[index])) return false;
    return true;
  }

  /** Where `letter` is typed again. It may lie behind fillers only in a word that already has some: `f o o o l`. */
  private findRepeat(letter: number, from: number, used: number): number {
    const { units } = this.text;
    const reach = used & Used.filler ? from + MAX_FILLERS : from;
    for (let at = from; at <= reach; at++) {
      const unit = units[at];
      if (same(unit, letter) || ((unit & LETTER) === 0 && standsFor(unit, letter))) return at;
      if ((unit & FILLER) === 0) break;
    }
    return NONE;
  }

  private finish(from: number, usedSoFar: number): number {
    const { units } = this.text;
    const { units: term, evasions, closedStart, closedEnd } = this.spelling;
    const last = term[term.length - 1];
    // Crossing a space closes both ends. An end that stays open is never stretched: only the term is masked.
    const crossed = (usedSoFar & Used.space) !== 0;
    if (usedSoFar & Used.lead && !closedStart && !crossed) return NONE;
    let end = from;
    if (closedEnd || (crossed && last & WORD)) {
      if (evasions && last & LETTER) while (same(units[end], units[from - 1])) end++;
      if (units[end] & WORD) return NONE;
    }
    if (units[end] & MARK) return NONE;
    this.used = end > from ? usedSoFar | Used.stretch : usedSoFar;
    return end;
  }

  private wasExplored(index: number, at: number, used: number): boolean {
    if (++this.steps < STEPS_BEFORE_REMEMBERING) return false;
    const { entry, units } = this.spelling;
    const states = this.explored.get(entry) ?? new Set<number>();
    const state = ((at * units.length + index) * (DECISIVE + 1) + (used & DECISIVE)) * 2 + (this.startsAtEdge ? 1 : 0);
    if (states.has(state)) return true;
    this.explored.set(entry, states.add(state));
    return false;
  }
}

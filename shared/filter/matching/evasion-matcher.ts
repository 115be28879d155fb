import type { FoldedText } from '../characters/folded-text.ts';
import { blanksOutLetter, isBlank, standsFor, starsOutLetter } from '../characters/leet.ts';
import { CODE, codeOf, FILLER, JOINED, LETTER, MARK, SPACE, SYMBOL, same, WORD } from '../characters/unit.ts';
import type { Spelling } from '../tables/spellings.ts';
import { Evasion } from './alignment.ts';
import { isEndEdge, isInsidePlainWord, isStartEdge, isStep } from './edges.ts';

export const MAX_FILLERS = 3;
/** Each evasion needs a term with this many letters, because innocent text matches a short term more easily. */
const MIN_LETTERS = { leet: 3, letterForLetter: 4, star: 4 };
/**
 * States are recorded only after this many steps. Ordinary text needs fewer steps, so it never pays for the records.
 */
const STEPS_BEFORE_REMEMBERING = 256;

/** These evasions limit how a match may continue, so they are part of a recorded state. */
const DECISIVE = Evasion.space | Evasion.star | Evasion.blank;
/** A match that uses one of these evasions needs an edge at both ends, even if its term has wildcards. */
const NEEDS_EDGES = Evasion.space | Evasion.blank;
const STAR = codeOf('*');

const NONE = -1;
/** At the end of a word these symbols are punctuation, not leet. */
const NEVER_LAST = new Set([...'!(<¡'].map(codeOf));

function usedByFiller(unit: number): number {
  return unit & SPACE ? Evasion.filler | Evasion.space : Evasion.filler;
}

/**
 * Decides whether a text spells a term from a given start. It tries the most literal reading first and backtracks.
 * No state is explored twice in one text, so all starts together take time linear in the text.
 *
 * Throughout, `index` counts units of the term, and `at` units of the text. The searching methods return where the
 * match ends, or NONE.
 */
export class EvasionMatcher {
  /**
   * These describe the last match: the evasions that it used, and the position in the text of each unit of the term.
   */
  used = 0;
  readonly positions: number[] = [];

  readonly #text: FoldedText;
  #spelling!: Spelling;
  #startsAtEdge = false;
  #needsNoEdge = false;
  #serial = 0;
  #steps = 0;
  /** For each spelling, this holds the states that have been explored in the current text. */
  readonly #explored = new Map<number, Set<number>>();

  constructor(text: FoldedText) {
    this.#text = text;
  }

  /** Returns the end of the match that starts at `start`, or -1 if there is none. */
  match(spelling: Spelling, start: number, inName: boolean): number {
    const text = this.#text;
    const first = text.units[start];
    const before = text.before(start);
    if (spelling.closedStart && !inName && isInsidePlainWord(text, start)) return NONE;
    this.#startsAtEdge = (spelling.units[0] & WORD) === 0 || isStartEdge(text, start);
    this.#needsNoEdge = inName && spelling.strong;
    let used = 0;
    if (spelling.closedStart && !this.#startsAtEdge) {
      if (this.#needsNoEdge) used = Evasion.inName;
      else if (isStep(text, spelling, start, start - 1)) used = Evasion.step;
      else return NONE;
    }
    if (first & MARK) return NONE;
    // In a run of one leet symbol, the match that starts at the first symbol already includes the others.
    const inRun = first & SYMBOL && same(first, before) && (text.before(start - 1) & WORD) === 0;
    if (spelling.closedStart && inRun) return NONE;

    this.#spelling = spelling;
    if (this.#serial !== text.serial) {
      this.#serial = text.serial;
      this.#steps = 0;
      if (this.#explored.size > 0) this.#explored.clear();
    }
    return this.#read(0, start, used);
  }

  /** Reads the text at `position` as the term's unit `index`, and continues with as few repeats of it as possible. */
  #read(index: number, position: number, usedSoFar: number): number {
    const { units: term, evasions } = this.#spelling;
    const evasion = same(this.#text.units[position], term[index]) ? 0 : this.#evasionOf(index, position, usedSoFar);
    if (evasion === NONE) return NONE;
    let used = usedSoFar | evasion;
    this.positions[index] = position;
    if (index === term.length - 1) return this.#finish(position + 1, used);

    // When the term has the same letter twice in a row, only the second one stretches.
    const stretches = evasions && (term[index] & LETTER) !== 0 && !same(term[index], term[index + 1]);
    for (let at = position + 1; ; at++) {
      if (used !== 0 && this.#wasExplored(index, at, used)) return NONE;
      const end = term[index + 1] & SPACE ? this.#seekSpace(index + 1, at, used) : this.#seek(index + 1, at, used);
      if (end !== NONE || !stretches) return end;
      const { units } = this.#text;
      if (this.#leads(index)) {
        // If the term's start needs no edge, a later start finds the term without the repeats.
        if (!this.#spelling.closedStart || used & Evasion.inName || !same(units[at], units[at - 1])) return NONE;
      } else {
        for (let fillers = 0; !this.#repeats(term[index], units[at]); at++) {
          if (!this.#maySkip(units[at]) || ((units[at] & JOINED) === 0 && ++fillers > MAX_FILLERS)) return NONE;
          used |= usedByFiller(units[at]);
        }
      }
      used |= Evasion.stretch;
    }
  }

  /** Looks for the term's unit `index` at `from`, or behind a few fillers. */
  #seek(index: number, from: number, usedSoFar: number): number {
    const { units } = this.#text;
    for (let at = from, used = usedSoFar, fillers = 0; ; at++) {
      const end = this.#read(index, at, used);
      if (end !== NONE) return end;
      if (!this.#maySkip(units[at]) || ((units[at] & JOINED) === 0 && ++fillers > MAX_FILLERS)) return NONE;
      used |= usedByFiller(units[at]);
    }
  }

  /**
   * Matches a space in the term to any run of white space. With evasions, the space may be missing or have fillers
   * after it.
   */
  #seekSpace(index: number, from: number, used: number): number {
    const { units } = this.#text;
    const { units: term, evasions } = this.#spelling;
    let next = index;
    while (term[next] & SPACE) this.positions[next++] = from;
    let at = from;
    while (units[at] & SPACE) at++;
    for (let fillers = 0, rejoined = at === from; evasions || !rejoined; at++, rejoined = true) {
      const end = this.#read(next, at, rejoined ? used | Evasion.rejoined : used);
      if (end !== NONE || (units[at] & FILLER) === 0) return end;
      if ((units[at] & JOINED) === 0 && ++fillers > MAX_FILLERS) break;
    }
    return NONE;
  }

  #finish(from: number, usedSoFar: number): number {
    const text = this.#text;
    const { units } = text;
    const { units: term, evasions, closedStart, closedEnd } = this.#spelling;
    const last = term[term.length - 1];
    let end = from;
    let used = usedSoFar;
    // An end without an edge is not stretched, so that only the term is masked.
    if (closedEnd || (used & NEEDS_EDGES && last & WORD)) {
      const stretches =
        evasions && last & LETTER && ((closedStart && !(used & Evasion.inName)) || !this.#leads(term.length - 1));
      if (stretches) while (same(units[end], units[from - 1])) end++;
      if (!isEndEdge(text, end)) {
        // The repeated letter may begin the next word, as in `darnNoob`.
        while (end > from && this.#evasionOfEnd(end, used) === NONE) end--;
        const evasion = this.#evasionOfEnd(end, used);
        if (evasion === NONE) return NONE;
        used |= evasion;
      }
    }
    if (units[end] & MARK) return NONE;
    this.used = end > from ? used | Evasion.stretch : used;
    return end;
  }

  /** Returns the evasion that lets a match end at `end`. The result is 0 at an edge, and NONE if no evasion does. */
  #evasionOfEnd(end: number, used: number): number {
    if (isEndEdge(this.#text, end)) return 0;
    if (used & NEEDS_EDGES) return NONE;
    if (this.#needsNoEdge) return Evasion.inName;
    return isStep(this.#text, this.#spelling, end - 1, end) ? Evasion.step : NONE;
  }

  /**
   * Returns the evasion that lets the text's unit `at` stand for the term's unit `index`, from which it differs. The
   * result is NONE if the units cannot match.
   */
  #evasionOf(index: number, at: number, used: number): number {
    const { units } = this.#text;
    const { units: term, evasions, letters } = this.#spelling;
    const unit = units[at];
    if (!evasions) return NONE;
    if ((term[index] & LETTER) === 0) return this.#blanksOutStar(index, at) ? Evasion.blank : NONE;
    const last = index === term.length - 1;
    if (standsFor(unit, term[index])) {
      const tooShort = letters < (unit & LETTER ? MIN_LETTERS.letterForLetter : MIN_LETTERS.leet);
      return tooShort || (last && NEVER_LAST.has(unit & CODE)) ? NONE : Evasion.leet;
    }
    if (used & Evasion.star || letters < MIN_LETTERS.star || index === 0 || last) return NONE;
    if (starsOutLetter(units, at)) return Evasion.star;
    // Before the letter itself, the symbol is a filler.
    const isFiller = same(units[at + 1], term[index]) && !same(term[index + 1], term[index]);
    return this.#startsAtEdge && !isFiller && blanksOutLetter(units, at) ? Evasion.star | Evasion.blank : NONE;
  }

  /** Tells whether another symbol stands for one of several stars inside a term. `d**n` also matches `d--n`. */
  #blanksOutStar(index: number, at: number): boolean {
    const { units } = this.#text;
    const term = this.#spelling.units;
    if (!same(term[index], STAR) || !isBlank(units[at]) || (term[0] & term[term.length - 1] & LETTER) === 0)
      return false;
    const inRun = same(term[index - 1], STAR) || same(term[index + 1], STAR);
    return inRun && this.#startsAtEdge && ((units[at - 1] | units[at + 1]) & SPACE) === 0;
  }

  #maySkip(unit: number): boolean {
    return this.#spelling.evasions && (unit & (this.#startsAtEdge ? FILLER : SYMBOL)) !== 0;
  }

  #repeats(letter: number, unit: number): boolean {
    if (same(unit, letter)) return true;
    return (unit & LETTER) === 0 && this.#spelling.letters >= MIN_LETTERS.leet && standsFor(unit, letter);
  }

  /** Tells whether the term's units up to `index` are all the same letter. */
  #leads(index: number): boolean {
    const term = this.#spelling.units;
    for (let at = 0; at < index; at++) if (!same(term[at], term[index])) return false;
    return true;
  }

  #wasExplored(index: number, at: number, used: number): boolean {
    if (++this.#steps < STEPS_BEFORE_REMEMBERING) return false;
    const { id, units } = this.#spelling;
    const states = this.#explored.get(id) ?? new Set<number>();
    const state = ((at * units.length + index) * (DECISIVE + 1) + (used & DECISIVE)) * 2 + Number(this.#startsAtEdge);
    if (states.has(state)) return true;
    this.#explored.set(id, states.add(state));
    return false;
  }
}

import { DEPTH_SHIFT, ENTRY_MASK } from '../automaton/layout.ts';
import type { Scanner } from '../automaton/scanner.ts';
import type { KeyForm } from '../automaton/steps.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { leetLetter } from '../characters/leet.ts';
import { ACCENTED, FOREIGN, SPACE, SYMBOL } from '../characters/unit.ts';
import { AccentGuard } from '../guards/accents.ts';
import { AlphabetGuard } from '../guards/alphabets.ts';
import { isAnotherHost } from '../guards/hosts.ts';
import { isInnocent, isPartOfMore } from '../guards/innocent.ts';
import { Role } from '../tables/entries.ts';
import type { Spelling, Spellings } from '../tables/spellings.ts';
import { Evasion } from './alignment.ts';
import { EvasionMatcher } from './evasion-matcher.ts';
import type { Search } from './occurrence.ts';
import { mayRunTogether } from './run-together.ts';

/** Turns a scanner's candidates into occurrences, by comparing the text near each candidate with the whole term. */
export class Verifier {
  readonly #text: FoldedText;
  readonly #spellings: Spellings;
  readonly #matcher: EvasionMatcher;
  readonly #alphabets: AlphabetGuard;
  readonly #accents: AccentGuard;

  constructor(text: FoldedText, spellings: Spellings) {
    this.#text = text;
    this.#spellings = spellings;
    this.#matcher = new EvasionMatcher(text);
    this.#alphabets = new AlphabetGuard(text);
    this.#accents = new AccentGuard(text);
  }

  /** Returns true if a candidate was a term with `homophones`, which may be typed there as pinyin. */
  verify({ automaton: { outputs }, found, form }: Scanner, search: Search): boolean {
    const { items, length } = found;
    let mayHavePinyin = false;
    for (let at = 0; at < length; at += 2) {
      for (let output = items[at]; output !== 0; output = outputs[output + 1]) {
        const spelling = this.#spellings.get(outputs[output] & ENTRY_MASK);
        mayHavePinyin ||= spelling.profile.homophones;
        if (spelling.role === Role.pattern) {
          if (spelling.serial !== this.#text.serial) search.expressions.push(spelling.id);
          spelling.serial = this.#text.serial;
          continue;
        }
        // A skeleton leaves out a term's symbols, so a term with symbols is skipped when the text has none.
        if (spelling.removed || spelling.flags & SYMBOL & ~this.#text.flags) continue;
        this.#tryNear(spelling, form, items[at + 1], outputs[output] >>> DEPTH_SHIFT, search);
      }
    }
    return mayHavePinyin;
  }

  /**
   * Tries every start from which a key of `depth` symbols can end at `position`. No start is tried twice in one text.
   */
  #tryNear(spelling: Spelling, form: KeyForm, position: number, depth: number, search: Search): void {
    const text = this.#text;
    const matcher = this.#matcher;
    const tried = spelling.serial === text.serial ? spelling.tried : 0;
    const first = this.#earliestStart(form, position, depth, tried);
    // A key of one symbol is reported once for a run of that symbol, but the term may start anywhere in the run.
    const last = depth === 1 && position >= tried ? this.#endOfRun(form, position) - 1 : position - depth + 1;
    spelling.serial = text.serial;
    spelling.tried = Math.max(tried, last + 1);

    for (let start = first; start <= last; start++) {
      if (text.units[start] & SPACE & ~spelling.units[0]) continue;
      const end = matcher.match(spelling, start, search.inName);
      if (end >= 0 && !this.#isExcused(spelling, start, end, matcher.used)) {
        const loose = (matcher.used & Evasion.filler) !== 0;
        search.occurrences.push({ spelling, start, end, loose, parts: undefined });
      } else if (spelling.joins && mayRunTogether(text, spelling, start)) {
        const piece = { spelling, start, end: start + spelling.units.length, loose: false, parts: undefined };
        if (!this.#isExcused(spelling, start, piece.end, 0)) search.pieces.push(piece);
      }
    }
  }

  #isExcused(spelling: Spelling, start: number, end: number, used: number): boolean {
    const text = this.#text;
    const { host, units } = spelling;
    if (host !== undefined) return isAnotherHost(text, host, { start, end });
    if (spelling.onlyAsWritten) return !text.typed(start, end).includes(spelling.text);
    if (spelling.role !== Role.allow && isPartOfMore(text, spelling, start, end)) return true;
    const flags = text.flags | spelling.flags;
    const checksAccents = (flags & ACCENTED) !== 0 && spelling.role !== Role.allow;
    if (used !== 0 || checksAccents) {
      const isLiteral = used === 0 && end - start === units.length;
      const positions = isLiteral ? units.map((_, at) => start + at) : this.#matcher.positions.slice(0, units.length);
      const alignment = { spelling, start, end, used, positions };
      if (used !== 0 && isInnocent(text, alignment)) return true;
      if (checksAccents && this.#accents.isAnotherWord(alignment)) return true;
    }
    return (flags & FOREIGN) !== 0 && this.#alphabets.isNativeWord(spelling, start, end);
  }

  /** Steps back from `position` over `depth` symbols and the fillers around them, but not past `bound`. */
  #earliestStart({ codeOf, runs }: KeyForm, position: number, depth: number, bound: number): number {
    const { units } = this.#text;
    for (let at = position, symbols = 0, previous = 0; at >= bound; at--) {
      const code = codeOf(units[at]);
      if (code === 0 || (code === previous && units[at] & runs)) continue;
      if (++symbols > depth) return at + 1;
      previous = code;
    }
    return bound;
  }

  #endOfRun({ codeOf, runs }: KeyForm, position: number): number {
    const { units, length } = this.#text;
    const own = codeOf(units[position]) || leetLetter(units[position]);
    let end = position + 1;
    while (end < length && (codeOf(units[end]) === 0 || (codeOf(units[end]) === own && units[end] & runs))) end++;
    return end;
  }
}

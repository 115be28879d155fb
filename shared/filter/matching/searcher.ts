import type { Automaton } from '../automaton/layout.ts';
import { Scanner } from '../automaton/scanner.ts';
import { LITERAL, SKELETON } from '../automaton/steps.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import type { Amended } from '../compile.ts';
import { MAY_HIDE_DOT } from '../markup/dialects.ts';
import { Patterns } from '../rules/patterns.ts';
import { Spellings } from '../tables/spellings.ts';
import type { Tables } from '../tables/tables.ts';
import { GapHomophoneMatcher } from './gap-homophone-matcher.ts';
import { newSearch, type Occurrence, type Search } from './occurrence.ts';
import { Verifier } from './verifier.ts';
import { WordTest } from './word-test.ts';

const isUsed = ({ alphabet }: Automaton) => alphabet.length > 0;

/** Finds the terms and allow phrases of one set of tables in a text. */
export class Searcher {
  /** These are the `regex` and `detect` rules of the tables. */
  readonly patterns: Patterns;
  /** This is true if a term is a host name, or a rule detects links. */
  readonly readsDots: boolean;
  readonly #text: FoldedText;
  readonly #verifier: Verifier;
  readonly #wordTest: WordTest | undefined;
  /** Every text goes through `main`. If `main` scans skeletons, `symbols` scans for the terms that have no skeleton. */
  readonly #main: Scanner;
  readonly #symbols: Scanner | undefined;
  readonly #gapHomophone: GapHomophoneMatcher | undefined;
  readonly #allow: Scanner | undefined;
  /** This is true if the first pass reached the end of the current text. */
  #scanned = false;

  /**
   * `amended` lists the rules that were removed from these tables. `firstId` keeps the ids of their spellings apart
   * from those of other tables.
   */
  constructor(tables: Tables, text: FoldedText, amended: readonly Amended[], firstId: number) {
    const { skeleton, literal, gapHomophone, allow, widestGap, hostTerms } = tables;
    const spellings = new Spellings(tables, amended, firstId);
    this.patterns = new Patterns(tables, spellings);
    this.readsDots = hostTerms[0] > 0 || this.patterns.detectsLinks;
    this.#text = text;
    this.#verifier = new Verifier(text, spellings);
    this.#main = isUsed(skeleton) ? new Scanner(skeleton, SKELETON, literal) : new Scanner(literal, LITERAL);
    this.#wordTest = isUsed(skeleton) ? new WordTest(this.#main, spellings) : undefined;
    this.#symbols = isUsed(skeleton) && isUsed(literal) ? new Scanner(literal, LITERAL) : undefined;
    this.#gapHomophone = isUsed(gapHomophone)
      ? new GapHomophoneMatcher(gapHomophone, widestGap[0], text, spellings)
      : undefined;
    this.#allow = isUsed(allow) ? new Scanner(allow, LITERAL) : undefined;
  }

  /**
   * Runs the first pass, over the text as typed. Returns true if that pass proves that the text has no hit. With
   * `byWords`, it also rules out candidates inside words. That is right only if the text is no name, and if no other
   * tables have a candidate that could be run together with these.
   */
  isClean(source: string, byWords = false): boolean {
    this.#scanned = this.#main.scan(source) && !(this.readsDots && MAY_HIDE_DOT.test(source));
    if (!this.#scanned) return false;
    if (this.#main.found.length > 0) {
      const wordTest = byWords && this.#main.wasAscii ? this.#wordTest : undefined;
      if (wordTest === undefined || wordTest.mayHaveTerm(source)) return false;
    }
    if (this.patterns.mayMatchWithoutKeys(source)) return false;
    return this.#gapHomophone === undefined || this.#gapHomophone.isClean(source, this.#main.wasAscii);
  }

  get hasPhrases(): boolean {
    return this.#allow !== undefined;
  }

  /** Tells whether the text of the last first pass may have markup. That pass stops at any markup. */
  get mayHaveMarkup(): boolean {
    return !this.#scanned;
  }

  /** Adds the occurrences of terms to a search. Call `isClean` and load the folded text first. */
  findTerms(search: Search): void {
    const main = this.#main;
    const symbols = this.#symbols;
    const verifier = this.#verifier;
    const text = this.#text;
    if (!this.#scanned) main.scanFolded(text);
    const mayHavePinyin = verifier.verify(main, search);
    if (!this.#scanned && symbols !== undefined) {
      symbols.scanFolded(text);
      verifier.verify(symbols, search);
    }
    this.#gapHomophone?.walk(search.occurrences, mayHavePinyin);
  }

  findAllowed(): Occurrence[] {
    const allow = this.#allow;
    const text = this.#text;
    if (allow === undefined) return [];
    if (!allow.scan(text.source)) allow.scanFolded(text);
    const search = newSearch();
    this.#verifier.verify(allow, search);
    return search.occurrences;
  }
}

import type { Automaton } from '../automaton/layout.ts';
import { Scanner } from '../automaton/scanner.ts';
import { LITERAL, SKELETON } from '../automaton/steps.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import type { Amended } from '../compile.ts';
import { openPatterns, type Pattern } from '../rules/patterns.ts';
import { Role } from '../tables/entries.ts';
import { Spellings } from '../tables/spellings.ts';
import type { Tables } from '../tables/tables.ts';
import { GapHomophoneMatcher } from './gap-homophone-matcher.ts';
import type { Occurrence } from './occurrence.ts';
import { Verifier } from './verifier.ts';

const isUsed = ({ alphabet }: Automaton) => alphabet.length > 0;

/** Finds the terms and allow phrases of one set of tables in a text. */
export class Searcher {
  /** The `regex` and `detect` rules of these tables. */
  readonly patterns: Pattern[];
  readonly #text: FoldedText;
  readonly #verifier: Verifier;
  /** The lane that every text goes through, and the one for terms with no skeleton when that is another. */
  readonly #main: Scanner;
  readonly #symbols: Scanner | undefined;
  readonly #gapHomophone: GapHomophoneMatcher | undefined;
  readonly #allow: Scanner | undefined;
  /** Whether the first pass got through the current text. */
  #scanned = false;

  /** `amended` has the removal marks that apply to these tables, and `firstId` keeps their spellings from others'. */
  constructor(tables: Tables, text: FoldedText, amended: readonly Amended[], firstId: number) {
    const { skeleton, literal, gapHomophone, allow, widestGap } = tables;
    const spellings = new Spellings(tables, amended, firstId);
    this.patterns = openPatterns(tables).filter(
      ({ key, profile }) => !spellings.isRemoved(profile.dictionary, key, Role.pattern),
    );
    this.#text = text;
    this.#verifier = new Verifier(text, spellings);
    this.#main = isUsed(skeleton) ? new Scanner(skeleton, SKELETON, literal) : new Scanner(literal, LITERAL);
    this.#symbols = isUsed(skeleton) && isUsed(literal) ? new Scanner(literal, LITERAL) : undefined;
    this.#gapHomophone = isUsed(gapHomophone)
      ? new GapHomophoneMatcher(gapHomophone, widestGap[0], text, spellings)
      : undefined;
    this.#allow = isUsed(allow) ? new Scanner(allow, LITERAL) : undefined;
  }

  /** The first pass, over the text as typed. Returns whether that alone shows it free of terms. */
  isClean(source: string): boolean {
    this.#scanned = this.#main.scan(source);
    return this.#scanned && this.#main.found.length === 0 && this.#gapHomophone === undefined;
  }

  /** Follows `isClean`, once the text is folded. */
  findTerms(occurrences: Occurrence[]): void {
    const main = this.#main;
    const symbols = this.#symbols;
    const verifier = this.#verifier;
    const text = this.#text;
    if (!this.#scanned) main.scanFolded(text);
    verifier.verify(main, occurrences);
    if (!this.#scanned && symbols !== undefined) {
      symbols.scanFolded(text);
      verifier.verify(symbols, occurrences);
    }
    this.#gapHomophone?.walk(occurrences);
  }

  findAllowed(occurrences: Occurrence[]): void {
    const allow = this.#allow;
    const text = this.#text;
    if (allow === undefined) return;
    if (!allow.scan(text.source)) allow.scanFolded(text);
    this.#verifier.verify(allow, occurrences);
  }
}

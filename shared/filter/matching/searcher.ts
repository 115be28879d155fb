import type { Automaton } from '../automaton/layout.ts';
import { Scanner } from '../automaton/scanner.ts';
import { LITERAL, SKELETON } from '../automaton/steps.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import type { Amended } from '../compile.ts';
import { openPatterns, type Pattern } from '../rules/patterns.ts';
import { Role } from '../tables/entries.ts';
import { Spellings } from '../tables/spellings.ts';
import type { Tables } from '../tables/tables.ts';
import type { Find } from './find.ts';
import { SpreadWalker } from './spread.ts';
import { Verifier } from './verifier.ts';

const isUsed = ({ alphabet }: Automaton) => alphabet.length > 0;

/** Finds the terms and allow phrases of one set of tables in a text. */
export class Searcher {
  /** The `regex` and `detect` rules of these tables. */
  readonly patterns: Pattern[];
  private readonly text: FoldedText;
  private readonly verifier: Verifier;
  /** The lane that every text goes through, and the one for terms with no skeleton when that is another. */
  private readonly main: Scanner;
  private readonly symbols: Scanner | undefined;
  private readonly spread: SpreadWalker | undefined;
  private readonly allow: Scanner | undefined;
  /** Whether the first pass got through the current text. */
  private scanned = false;

  /** `amended` has the removal marks that apply to these tables, and `firstId` keeps their spellings from others'. */
  constructor(tables: Tables, text: FoldedText, amended: readonly Amended[], firstId: number) {
    const { skeleton, literal, spread, allow, widestGap } = tables;
    const spellings = new Spellings(tables, amended, firstId);
    this.patterns = openPatterns(tables).filter(
      ({ key, profile }) => !spellings.isRemoved(profile.dictionary, key, Role.pattern),
    );
    this.text = text;
    this.verifier = new Verifier(text, spellings);
    this.main = isUsed(skeleton) ? new Scanner(skeleton, SKELETON, literal) : new Scanner(literal, LITERAL);
    this.symbols = isUsed(skeleton) && isUsed(literal) ? new Scanner(literal, LITERAL) : undefined;
    this.spread = isUsed(spread) ? new SpreadWalker(spread, widestGap[0], text, spellings) : undefined;
    this.allow = isUsed(allow) ? new Scanner(allow, LITERAL) : undefined;
  }

  /** The first pass, over the text as typed. Returns whether that alone shows it free of terms. */
  isClean(source: string): boolean {
    this.scanned = this.main.scan(source);
    return this.scanned && this.main.found.length === 0 && this.spread === undefined;
  }

  /** Follows `isClean`, once the text is folded. */
  findTerms(finds: Find[]): void {
    const { main, symbols, verifier, text } = this;
    if (!this.scanned) main.scanFolded(text);
    verifier.verify(main, finds);
    if (!this.scanned && symbols !== undefined) {
      symbols.scanFolded(text);
      verifier.verify(symbols, finds);
    }
    this.spread?.walk(finds);
  }

  findAllowed(finds: Find[]): void {
    const { allow, text } = this;
    if (allow === undefined) return;
    if (!allow.scan(text.source)) allow.scanFolded(text);
    this.verifier.verify(allow, finds);
  }
}

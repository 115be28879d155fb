import type { Automaton } from '../automaton/layout.ts';
import { Scanner } from '../automaton/scanner.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import type { Amended } from '../compile.ts';
import { Spellings } from '../tables/read.ts';
import type { Tables } from '../tables/tables.ts';
import type { Find } from './find.ts';
import { SpreadWalker } from './spread.ts';
import { Verifier } from './verifier.ts';

/** What a first pass over a text showed. */
const CLEAN = 0;
const CANDIDATES = 1;
const UNDECIDED = 2;

const isUsed = ({ alphabet }: Automaton) => alphabet.length > 0;

/** Finds the terms and allow phrases of one set of tables in a text. */
export class Searcher {
  readonly spellings: Spellings;
  private readonly text: FoldedText;
  private readonly verifier: Verifier;
  /** The lane that every text goes through, and the one for terms of symbols alone when that is another. */
  private readonly main: Scanner;
  private readonly symbols: Scanner | undefined;
  private readonly spread: SpreadWalker | undefined;
  private readonly allow: Scanner | undefined;
  private outcome = CLEAN;

  /** `amended` has the removal marks that apply to these tables. */
  constructor(tables: Tables, amended: readonly Amended[], text: FoldedText, firstRule: number) {
    const { skeleton, literal, spread, allow } = tables;
    this.text = text;
    this.spellings = new Spellings(tables, amended);
    this.verifier = new Verifier(text, this.spellings, firstRule);
    this.main = isUsed(skeleton) ? new Scanner(skeleton, true, literal) : new Scanner(literal, false);
    this.symbols = isUsed(skeleton) && isUsed(literal) ? new Scanner(literal, false) : undefined;
    this.spread = isUsed(spread)
      ? new SpreadWalker(spread, tables.widestGap[0], text, this.spellings, this.verifier)
      : undefined;
    this.allow = isUsed(allow) ? new Scanner(allow, false) : undefined;
  }

  /** The first pass, over the text as typed. Returns whether that shows it clean. */
  isClean(source: string): boolean {
    const { main } = this;
    this.outcome = main.scan(source) ? (main.found.length > 0 ? CANDIDATES : CLEAN) : UNDECIDED;
    return this.outcome === CLEAN && this.spread === undefined;
  }

  /** Follows `isClean`, once the text is folded. */
  findTerms(finds: Find[]): void {
    const { main, symbols, verifier, text } = this;
    if (this.outcome === UNDECIDED) {
      main.scanFolded(text);
      symbols?.scanFolded(text);
      if (symbols) verifier.verify(symbols, finds);
    }
    verifier.verify(main, finds);
    this.spread?.walk(finds);
  }

  findAllowed(finds: Find[]): void {
    if (this.allow === undefined) return;
    this.allow.scanFolded(this.text);
    this.verifier.verify(this.allow, finds);
  }
}

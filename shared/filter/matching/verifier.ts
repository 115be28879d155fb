import { DEPTH_SHIFT, ENTRY_MASK } from '../automaton/layout.ts';
import type { Scanner } from '../automaton/scanner.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { FOREIGN, JOINED } from '../characters/unit.ts';
import type { Spelling, Spellings } from '../tables/read.ts';
import { Alphabets } from './alphabets.ts';
import type { Find } from './find.ts';
import { isInnocent } from './guards.ts';
import { Speller } from './speller.ts';

/** Turns a scanner's candidates into finds, by holding the text near each to the whole term. */
export class Verifier {
  private readonly text: FoldedText;
  private readonly spellings: Spellings;
  private readonly firstRule: number;
  private readonly speller: Speller;
  private readonly alphabets: Alphabets;

  /** `firstRule` keeps the rule numbers of different tables apart. */
  constructor(text: FoldedText, spellings: Spellings, firstRule: number) {
    this.text = text;
    this.spellings = spellings;
    this.firstRule = firstRule;
    this.speller = new Speller(text);
    this.alphabets = new Alphabets(text);
  }

  verify(scanner: Scanner, finds: Find[]): void {
    const { outputs } = scanner.automaton;
    const { items, length } = scanner.found;
    for (let at = 0; at < length; at += 2) {
      for (let output = items[at]; output !== 0; output = outputs[output + 1]) {
        const spelling = this.spellings.get(outputs[output] & ENTRY_MASK);
        if (!spelling.removed) this.tryStarts(scanner, spelling, items[at + 1], outputs[output] >>> DEPTH_SHIFT, finds);
      }
    }
  }

  /** Adds a find, grown to whole characters. */
  add(finds: Find[], spelling: Spelling, from: number, to: number, parts?: number[]): void {
    const { units } = this.text;
    let start = from;
    let end = to;
    while (units[start] & JOINED) start--;
    while (units[end] & JOINED) end++;
    finds.push({ spelling, start, end, rule: this.firstRule + spelling.rule, parts });
  }

  /** The key's `depth` symbols end at `position`, so the term starts no further back than that many runs. */
  private tryStarts(scanner: Scanner, spelling: Spelling, position: number, depth: number, finds: Find[]): void {
    const { text, speller } = this;
    const { units } = text;
    const tried = spelling.serial === text.serial ? spelling.tried : 0;
    let first = position + 1;
    for (let runs = 0, run = 0; first > tried; first--) {
      const unit = units[first - 1];
      const code = scanner.codeOf(unit);
      if (code === 0 || (code === run && scanner.repeats(unit))) continue;
      if (++runs > depth) break;
      run = code;
    }
    // A key of one symbol is found once in its run, but the term may start anywhere in it.
    let last = Math.max(position, tried - 1);
    if (depth === 1 && scanner.skeleton) {
      const continues = (unit: number) =>
        scanner.codeOf(unit) === 0 || (scanner.codeOf(unit) === spelling.lead && scanner.repeats(unit));
      while (last + 1 < text.length && continues(units[last + 1])) last++;
    }
    spelling.serial = text.serial;
    spelling.tried = last + 1;

    for (let start = Math.max(first, tried); start <= last; start++) {
      const end = speller.match(spelling, start);
      if (end < 0 || (speller.used !== 0 && isInnocent(text, spelling, start, end, speller))) continue;
      if ((text.flags | spelling.flags) & FOREIGN && this.alphabets.isHonest(spelling, start, end)) continue;
      this.add(finds, spelling, start, end);
    }
  }
}

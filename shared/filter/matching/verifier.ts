import { DEPTH_SHIFT, ENTRY_MASK } from '../automaton/layout.ts';
import type { Scanner } from '../automaton/scanner.ts';
import type { Script } from '../automaton/steps.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { leetLetter } from '../characters/leet.ts';
import { FOREIGN, SYMBOL } from '../characters/unit.ts';
import { Alphabets } from '../guards/alphabets.ts';
import { isInnocent } from '../guards/innocent.ts';
import type { Spelling, Spellings } from '../tables/spellings.ts';
import type { Find } from './find.ts';
import { Used } from './reading.ts';
import { Speller } from './speller.ts';

/** Turns a scanner's candidates into finds, by holding the text near each to the whole term. */
export class Verifier {
  private readonly text: FoldedText;
  private readonly spellings: Spellings;
  private readonly speller: Speller;
  private readonly alphabets: Alphabets;

  constructor(text: FoldedText, spellings: Spellings) {
    this.text = text;
    this.spellings = spellings;
    this.speller = new Speller(text);
    this.alphabets = new Alphabets(text);
  }

  verify({ automaton: { outputs }, found, script }: Scanner, finds: Find[]): void {
    const { items, length } = found;
    for (let at = 0; at < length; at += 2) {
      for (let output = items[at]; output !== 0; output = outputs[output + 1]) {
        const spelling = this.spellings.get(outputs[output] & ENTRY_MASK);
        // A skeleton leaves out a term's own symbols, which most text lacks.
        if (spelling.removed || spelling.flags & SYMBOL & ~this.text.flags) continue;
        this.tryNear(spelling, script, items[at + 1], outputs[output] >>> DEPTH_SHIFT, finds);
      }
    }
  }

  /** Tries every start from which a key of `depth` symbols can end at `position`, but none twice in one text. */
  private tryNear(spelling: Spelling, script: Script, position: number, depth: number, finds: Find[]): void {
    const { text, speller } = this;
    const tried = spelling.serial === text.serial ? spelling.tried : 0;
    const first = this.earliestStart(script, position, depth, tried);
    // A key of one symbol is found once in its run, but the term may start anywhere in it.
    const last = depth === 1 && position >= tried ? this.endOfRun(script, position) - 1 : position;
    spelling.serial = text.serial;
    spelling.tried = Math.max(tried, last + 1);

    for (let start = first; start <= last; start++) {
      const end = speller.match(spelling, start);
      if (end < 0 || this.isExcused(spelling, start, end)) continue;
      finds.push({ spelling, start, end, loose: (speller.used & Used.filler) !== 0, parts: undefined });
    }
  }

  private isExcused(spelling: Spelling, start: number, end: number): boolean {
    const { text, speller } = this;
    const { used } = speller;
    if (used !== 0) {
      const positions = speller.positions.slice(0, spelling.units.length);
      if (isInnocent(text, { spelling, start, end, used, positions })) return true;
    }
    return ((text.flags | spelling.flags) & FOREIGN) !== 0 && this.alphabets.isHonest(spelling, start, end);
  }

  /** Steps back from `position` over `depth` symbols and the fillers around them, but not past `bound`. */
  private earliestStart({ codeOf, runs }: Script, position: number, depth: number, bound: number): number {
    const { units } = this.text;
    for (let at = position, symbols = 0, previous = 0; at >= bound; at--) {
      const code = codeOf(units[at]);
      if (code === 0 || (code === previous && units[at] & runs)) continue;
      if (++symbols > depth) return at + 1;
      previous = code;
    }
    return bound;
  }

  private endOfRun({ codeOf, runs }: Script, position: number): number {
    const { units, length } = this.text;
    const own = codeOf(units[position]) || leetLetter(units[position]);
    let end = position + 1;
    while (end < length && (codeOf(units[end]) === 0 || (codeOf(units[end]) === own && units[end] & runs))) end++;
    return end;
  }
}

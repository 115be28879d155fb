import type { Dictionary } from '../../dictionary/schema.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { same } from '../characters/unit.ts';
import type { Find } from '../matching/find.ts';

function bare(text: string): string {
  return text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ');
}

/** An allow phrase that folds to the term itself protects only its own spelling: año, but not ano. */
function protects(phrase: Find, find: Find, text: FoldedText): boolean {
  const { units } = phrase.spelling;
  const term = find.spelling.units;
  if (units.length !== term.length || !units.every((unit, index) => same(unit, term[index]))) return true;
  return bare(text.typed(phrase.start, phrase.end)) === bare(phrase.spelling.text);
}

/** The allow phrases found in one text. Asked about spans by ascending start, it takes linear time in all. */
export class Allowed {
  private readonly phrases: Find[];
  private readonly dictionaries: readonly Dictionary[];
  private readonly text: FoldedText;
  private next = 0;
  /** The phrases that began by the last start asked about, and had not ended. */
  private open: Find[] = [];

  constructor(phrases: Find[], dictionaries: readonly Dictionary[], text: FoldedText) {
    this.phrases = phrases.sort((a, b) => a.start - b.start);
    this.dictionaries = dictionaries;
    this.text = text;
  }

  /** Whether a span as typed, hit by a rule of `dictionary`, lies wholly inside a phrase that covers it. */
  covers(start: number, end: number, dictionary: number, find?: Find): boolean {
    const { phrases, text } = this;
    while (this.next < phrases.length && text.typedStart(phrases[this.next].start) <= start) {
      this.open.push(phrases[this.next++]);
    }
    this.open = this.open.filter((phrase) => text.typedEnd(phrase.end) > start);
    return this.open.some((phrase) => {
      const owner = phrase.spelling.profile.dictionary;
      if (owner !== dictionary && this.dictionaries[owner].allowScope !== 'all') return false;
      return text.typedEnd(phrase.end) >= end && (find === undefined || protects(phrase, find, text));
    });
  }
}

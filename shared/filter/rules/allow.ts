import { normalized } from '../characters/fold.ts';
import type { FoldedText } from '../characters/folded-text.ts';
import { same } from '../characters/unit.ts';
import type { Occurrence } from '../matching/occurrence.ts';
import type { Dictionary } from '../schema.ts';
import { type Match, sortMatches } from '../verdict.ts';

function bare(text: string): string {
  return normalized(text, 'NFKC').toLowerCase().replace(/\s+/g, ' ');
}

/** An allow phrase that folds to the term itself protects only its own spelling: `año` does not protect `ano`. */
function protects(phrase: Occurrence, occurrence: Occurrence, text: FoldedText): boolean {
  const { units } = phrase.spelling;
  const term = occurrence.spelling.units;
  if (units.length !== term.length || !units.every((unit, index) => same(unit, term[index]))) return true;
  return bare(text.typed(phrase.start, phrase.end)) === bare(phrase.spelling.text);
}

/** Drops each match that lies wholly inside an allow phrase that applies to its dictionary. */
export function outsidePhrases(
  matches: Match[],
  phrases: Occurrence[],
  dictionaries: readonly Dictionary[],
  text: FoldedText,
): Match[] {
  const covers = (phrase: Occurrence, { end, profile, occurrence }: Match) => {
    const owner = phrase.spelling.profile.dictionary;
    if (owner !== profile.dictionary && dictionaries[owner].allowScope !== 'all') return false;
    return text.typedEnd(phrase.end) >= end && (occurrence === undefined || protects(phrase, occurrence, text));
  };
  phrases.sort((a, b) => a.start - b.start);
  let next = 0;
  // These are the phrases that contain the start of the current match.
  let open: Occurrence[] = [];
  return sortMatches(matches).filter((match) => {
    while (next < phrases.length && text.typedStart(phrases[next].start) <= match.start) open.push(phrases[next++]);
    open = open.filter((phrase) => text.typedEnd(phrase.end) > match.start);
    return !open.some((phrase) => covers(phrase, match));
  });
}

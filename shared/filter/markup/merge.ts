import type { Span } from '../result.ts';
import { outsidePhrases, type Phrase } from '../rules/allow.ts';
import { withoutUnpairedWords } from '../rules/pair.ts';
import type { Dictionary } from '../schema.ts';
import type { Match } from '../verdict.ts';
import type { Readings } from './readings.ts';

/** Holds what was found in one reading, at positions in that reading. */
export interface Findings {
  matches: Match[];
  phrases: Phrase[];
  /** This is the length of the reading in folded characters. */
  length: number;
}

/**
 * Returns the tags that a mask leaves whole. A tag is masked like other text if a match of the plain reading begins or
 * ends inside it, or if it is part of a link or of an expression's match.
 */
function tagsToKeep({ tags, plain }: Readings, matches: readonly Match[]): readonly Span[] {
  if (tags.length === 0 || matches.length === 0) return tags;
  const masked = new Uint8Array(plain.length);
  for (const { start, end, occurrence, profile } of matches) {
    if (profile.action === 'flag') continue;
    if (occurrence === undefined) masked.fill(1, start, end);
    masked[start] = 1;
    masked[end - 1] = 1;
  }
  return tags.filter(({ start, end }) => !masked.subarray(start, end).includes(1));
}

/** Combines the findings of both readings of a text. An allow phrase in either reading counts for both. */
export function mergeFindings(
  readings: Readings,
  plain: Findings,
  shown: Findings,
  dictionaries: readonly Dictionary[],
): { matches: Match[]; tags: readonly Span[] } {
  for (const phrase of shown.phrases) readings.moveToTyped(phrase);
  for (const match of shown.matches) {
    readings.moveToTyped(match);
    for (const part of match.parts ?? []) readings.moveToTyped(part);
  }
  const phrases = [...plain.phrases, ...shown.phrases];
  const inShown = withoutUnpairedWords(outsidePhrases(shown.matches, phrases, dictionaries), shown.length);

  // In `§ddarn` the code's letter also reads as a stretched d, but the shown reading has the better match.
  const keyOf = ({ end, term, profile }: Match) => `${end} ${profile.dictionary} ${term}`;
  const shownEnds = new Set(inShown.map(keyOf));
  const inTags = plain.matches.filter((match) => readings.isInsideTag(match.start) && !shownEnds.has(keyOf(match)));
  const outsideTags = plain.matches.filter(({ start }) => !readings.isInsideTag(start));
  // A phrase that is shown around a tag does not allow the words inside that tag.
  const allowed = [
    ...outsidePhrases(inTags, plain.phrases, dictionaries),
    ...outsidePhrases(outsideTags, phrases, dictionaries),
  ];
  const inPlain = withoutUnpairedWords(allowed, plain.length);
  return { matches: [...inPlain, ...inShown], tags: tagsToKeep(readings, inPlain) };
}

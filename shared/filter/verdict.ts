import type { FoldedText } from './characters/folded-text.ts';
import { growToGraphemes } from './characters/graphemes.ts';
import type { MaskedSpan, Masker } from './mask.ts';
import type { Occurrence } from './matching/occurrence.ts';
import { type Hit, type Result, RULE_ACTIONS, type RuleAction, type Span } from './result.ts';
import type { Dictionary } from './schema.ts';
import type { Profile } from './tables/profile.ts';

/** A match that may become a hit. Its positions are in the text as typed. */
export interface Match extends Span {
  term: string;
  profile: Profile;
  /** This is the occurrence that the match came from. Only terms and the words of pairs have one. */
  occurrence: Occurrence | undefined;
  /** If stray characters lie inside the match, these are the parts that belong to the term. */
  parts: Span[] | undefined;
  /** Only the matches of a `model` rule have a score. */
  score: number | undefined;
}

export function matchOf(text: FoldedText, occurrence: Occurrence): Match {
  const { spelling, start, end } = occurrence;
  const parts = occurrence.parts?.flatMap((at, index, all) => (index % 2 ? [] : text.typedSpan(at, all[index + 1])));
  const { term, profile } = spelling;
  return { start: text.typedStart(start), end: text.typedEnd(end), term, profile, occurrence, parts, score: undefined };
}

const strengthOf = (action: RuleAction) => RULE_ACTIONS.indexOf(action);
const compareText = (a = '', b = '') => (a === b ? 0 : a < b ? -1 : 1);

/**
 * Orders matches by position and then by every other field, so the order never depends on how the tables were built.
 */
function compareHits(a: Match, b: Match): number {
  return (
    a.start - b.start ||
    a.end - b.end ||
    a.profile.dictionary - b.profile.dictionary ||
    compareText(a.term, b.term) ||
    strengthOf(b.profile.action) - strengthOf(a.profile.action) ||
    b.profile.severity - a.profile.severity ||
    compareText(a.profile.category, b.profile.category) ||
    Number(b.profile.review) - Number(a.profile.review)
  );
}

/** Sorts matches in place. They are nearly always in order already, so that is checked first. */
export function sortMatches(matches: Match[]): Match[] {
  for (let index = 1; index < matches.length; index++) {
    if (compareHits(matches[index - 1], matches[index]) > 0) return matches.sort(compareHits);
  }
  return matches;
}

function hitOf({ start, end, term, profile, score }: Match, dictionaries: readonly Dictionary[]): Hit {
  const { category, severity, action } = profile;
  const hit: Hit = { start, end, term, dictionary: dictionaries[profile.dictionary].name, category, severity, action };
  if (score !== undefined) hit.score = score;
  return profile.review ? hit : { ...hit, review: false };
}

/** Returns the spans to hide, sorted by start. Stray characters inside a match stay visible. */
function maskedSpansOf(matches: readonly Match[], source: string): MaskedSpan[] {
  const spans: MaskedSpan[] = [];
  let split = false;
  for (const { start, end, profile, parts } of matches) {
    const { action, replacement } = profile;
    if (action === 'flag') continue;
    if (parts === undefined || replacement !== undefined) {
      spans.push({ start, end, replacement });
      continue;
    }
    split = true;
    for (const part of parts) spans.push({ ...part, replacement });
  }
  if (!split) return spans;
  growToGraphemes(source, spans);
  return spans.sort((a, b) => a.start - b.start);
}

/** Builds the result for one or more sorted matches. The mask leaves `tags` as they were typed. */
export function resultOf(
  matches: readonly Match[],
  source: string,
  tags: readonly Span[],
  dictionaries: readonly Dictionary[],
  masker: Masker,
): Result {
  const hits = [hitOf(matches[0], dictionaries)];
  let { action } = hits[0];
  for (let index = 1; index < matches.length; index++) {
    if (compareHits(matches[index - 1], matches[index]) === 0) continue;
    const hit = hitOf(matches[index], dictionaries);
    hits.push(hit);
    if (strengthOf(hit.action) > strengthOf(action)) action = hit.action;
  }
  return { action, text: masker.apply(source, maskedSpansOf(matches, source), tags), hits };
}

import type { FoldedText } from './characters/folded-text.ts';
import { growToGraphemes } from './characters/graphemes.ts';
import type { MaskedSpan, Masker } from './mask.ts';
import type { Occurrence } from './matching/occurrence.ts';
import { type Hit, type Result, RULE_ACTIONS, type RuleAction, type Span } from './result.ts';
import type { Dictionary } from './schema.ts';
import type { Profile } from './tables/profile.ts';

/** A hit in the making, placed in the text as typed. */
export interface Match extends Span {
  term: string;
  profile: Profile;
  /** What it came from, unless that was a `regex` or `detect` rule. */
  occurrence: Occurrence | undefined;
}

const strengthOf = (action: RuleAction) => RULE_ACTIONS.indexOf(action);
const compareText = (a = '', b = '') => (a === b ? 0 : a < b ? -1 : 1);

/** By place, then by all that a hit says, so that the order never depends on how the tables were built. */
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

/** The few matches of a message are nearly always in order already. */
export function sortMatches(matches: Match[]): Match[] {
  for (let index = 1; index < matches.length; index++) {
    if (compareHits(matches[index - 1], matches[index]) > 0) return matches.sort(compareHits);
  }
  return matches;
}

function hitOf({ start, end, term, profile }: Match, dictionaries: readonly Dictionary[]): Hit {
  const { category, severity, action } = profile;
  const hit = { start, end, term, dictionary: dictionaries[profile.dictionary].name, category, severity, action };
  return profile.review ? hit : { ...hit, review: false };
}

/** What to hide, by ascending start. Of a match with stray characters inside, that is only the term's own. */
function maskedSpansOf(matches: readonly Match[], text: FoldedText): MaskedSpan[] {
  const spans: MaskedSpan[] = [];
  let split = false;
  for (const { start, end, profile, occurrence } of matches) {
    const { action, replacement } = profile;
    if (action === 'flag') continue;
    if (occurrence?.parts === undefined || replacement !== undefined) {
      spans.push({ start, end, replacement });
      continue;
    }
    split = true;
    for (let at = 0; at < occurrence.parts.length; at += 2) {
      spans.push({
        start: text.typedStart(occurrence.parts[at]),
        end: text.typedEnd(occurrence.parts[at + 1]),
        replacement,
      });
    }
  }
  if (!split) return spans;
  growToGraphemes(text.source, spans);
  return spans.sort((a, b) => a.start - b.start);
}

/** The result for one or more matches, sorted. */
export function resultOf(
  matches: readonly Match[],
  text: FoldedText,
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
  return { action, text: masker.apply(text.source, maskedSpansOf(matches, text)), hits };
}

import type { Dictionary } from '../dictionary/schema.ts';
import type { FoldedText } from './characters/folded-text.ts';
import type { Cover, Masker } from './mask.ts';
import type { Find } from './matching/find.ts';
import { type Hit, type Result, RULE_ACTIONS, type Span } from './result.ts';
import type { Profile } from './tables/profile.ts';

/** A hit in the making, placed in the text as typed. */
export interface Match extends Cover {
  term: string;
  profile: Profile;
  /** What it came from, unless that was a `regex` or `detect` rule. */
  find: Find | undefined;
}

/** Sorts by start, then end. The few matches of a message are nearly always in order already. */
export function sortSpans(spans: Span[]): void {
  const compare = (a: Span, b: Span) => a.start - b.start || a.end - b.end;
  for (let index = 1; index < spans.length; index++) {
    if (compare(spans[index - 1], spans[index]) > 0) return void spans.sort(compare);
  }
}

function isRepeat(matches: readonly Match[], index: number): boolean {
  const { start, end, term, profile } = matches[index];
  for (let at = index - 1; at >= 0 && matches[at].start === start && matches[at].end === end; at--) {
    if (matches[at].term === term && matches[at].profile === profile) return true;
  }
  return false;
}

/** What must be hidden of a match with stray characters inside: only the term's own. */
function coversOf(match: Match, text: FoldedText): Cover[] {
  const parts = match.find?.parts;
  if (parts === undefined || match.replacement !== undefined) return [match];
  return Array.from({ length: parts.length / 2 }, (_, index) => ({
    start: text.typedStart(parts[2 * index]),
    end: text.typedEnd(parts[2 * index + 1]),
    replacement: undefined,
  }));
}

/** The result for one or more matches, sorted. */
export function resultOf(
  matches: Match[],
  text: FoldedText,
  dictionaries: readonly Dictionary[],
  masker: Masker,
): Result {
  const hits: Hit[] = [];
  let strongest = 0;
  let whole = true;
  for (let index = 0; index < matches.length; index++) {
    if (index > 0 && isRepeat(matches, index)) continue;
    const { start, end, term, profile, find } = matches[index];
    const { category, severity, action } = profile;
    const dictionary = dictionaries[profile.dictionary].name;
    hits.push(
      profile.review
        ? { start, end, term, dictionary, category, severity, action }
        : { start, end, term, dictionary, category, severity, action, review: false },
    );
    strongest = Math.max(strongest, RULE_ACTIONS.indexOf(action));
    whole &&= action !== 'flag' && find?.parts === undefined;
  }
  let covers: Cover[] = matches;
  if (!whole) {
    covers = matches.flatMap((match) => (match.profile.action === 'flag' ? [] : coversOf(match, text)));
    sortSpans(covers);
  }
  return { action: RULE_ACTIONS[strongest], text: masker.apply(text.source, covers), hits };
}

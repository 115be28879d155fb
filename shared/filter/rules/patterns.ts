import type { FoldedText } from '../characters/folded-text.ts';
import { ceilToGrapheme, floorToGrapheme } from '../characters/graphemes.ts';
import type { Span } from '../result.ts';
import type { Profile } from '../tables/profile.ts';
import type { PatternEntry } from '../tables/read.ts';
import { DETECTORS } from './detect.ts';
import { regexFinder } from './regex.ts';

/** A `regex` or `detect` rule, ready to run. */
export interface Pattern {
  /** What its hits report: the expression, or the detector's name. */
  term: string;
  profile: Profile;
  find(text: FoldedText): Span[];
}

/** Grows spans to whole graphemes, and drops those that an earlier one has thereby taken in. */
function widen(spans: Span[], source: string): Span[] {
  const widened: Span[] = [];
  let reached = 0;
  for (const { start, end } of spans) {
    if (end <= reached) continue;
    widened.push({ start: floorToGrapheme(source, start), end: ceilToGrapheme(source, end) });
    reached = widened[widened.length - 1].end;
  }
  return widened;
}

export function openPattern({ rule, profile }: PatternEntry): Pattern {
  if ('detect' in rule) {
    const detect = DETECTORS[rule.detect];
    return { term: rule.detect, profile, find: (text) => widen(detect(text), text.source) };
  }
  const find = regexFinder(rule.regex);
  return { term: rule.regex, profile, find: ({ source }) => widen(find(source), source) };
}

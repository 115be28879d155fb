import type { FoldedText } from '../characters/folded-text.ts';
import type { Span } from '../result.ts';
import { patternOfKey } from '../schema.ts';
import { textOf } from '../tables/entries.ts';
import { type Profile, readProfile } from '../tables/profile.ts';
import type { Tables } from '../tables/tables.ts';
import { DETECTORS } from './detect.ts';
import { regexFinder } from './regex.ts';

/** A `regex` or `detect` rule, ready to run. */
export interface Pattern {
  key: string;
  /** Hits report this as their term. It is the expression, or the detector's name. */
  term: string;
  profile: Profile;
  /** An expression reads only the text as typed. A detector reads the folded text of each reading. */
  find(text: FoldedText, typed: string | undefined): Span[];
}

export function openPatterns(tables: Tables): Pattern[] {
  return Array.from(tables.patterns, (entry): Pattern => {
    const key = textOf(tables, entry);
    const profile = readProfile(tables, entry);
    const rule = patternOfKey(key);
    if ('detect' in rule)
      return { key, term: rule.detect, profile, find: (text) => DETECTORS[rule.detect](text, profile.minDigits) };
    const find = regexFinder(rule.regex);
    return { key, term: rule.regex, profile, find: (_, typed) => (typed === undefined ? [] : find(typed)) };
  });
}

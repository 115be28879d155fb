import { isDeepStrictEqual } from 'node:util';
import { type Rule, ruleKey } from '../../filter/schema.ts';
import type { Difference, Settings, Tally } from '../api.ts';

const SAMPLE = 20;
const NAMED_IN_A_WARNING = 5;
const LABEL_CHARACTERS = 220;

/** A dictionary, or the part of one that a change can have touched. */
export type ComparedRules = Settings & { name?: string; rules: readonly Rule[]; allow?: readonly string[] | undefined };

export const NOTHING: ComparedRules = { rules: [] };

/** Turns a rule's key into text for a person to read. */
export const labelOf = (key: string): string => key.replace(/^\0/, '').slice(0, LABEL_CHARACTERS).toWellFormed();

/** Returns a warning that states a fact and names the first few keys, or no warning if there are no keys. */
export function namedInWarning(keys: string[], fact: string): string[] {
  const named = keys.slice(0, NAMED_IN_A_WARNING).map((key) => JSON.stringify(labelOf(key)));
  const more = keys.length > named.length ? ` and ${keys.length - named.length} more` : '';
  return keys.length === 0 ? [] : [`${fact}: ${named.join(', ')}${more}`];
}

const spelledOut = (rule: Rule) => (typeof rule === 'string' ? { term: rule } : rule);
export const isSameRule = (a: Rule, b: Rule): boolean => a === b || isDeepStrictEqual(spelledOut(a), spelledOut(b));

const tally = (): Tally => ({ count: 0, sample: [] });

function note(tally: Tally, key: string): void {
  if (tally.count++ < SAMPLE) tally.sample.push(labelOf(key));
}

export function byKey(rules: readonly Rule[]): Map<string, Rule | Rule[]> {
  const groups = new Map<string, Rule | Rule[]>();
  for (const rule of rules) {
    const key = ruleKey(rule);
    const earlier = groups.get(key);
    if (Array.isArray(earlier)) earlier.push(rule);
    else groups.set(key, earlier === undefined ? rule : [earlier, rule]);
  }
  return groups;
}

export function isSameGroup(a: Rule | Rule[], b: Rule | Rule[]): boolean {
  return Array.isArray(a) || Array.isArray(b) ? isDeepStrictEqual(a, b) : isSameRule(a, b);
}

function compareLists(before: readonly Rule[], after: readonly Rule[]) {
  const [added, removed, changed] = [tally(), tally(), tally()];
  const unmatched = byKey(before);
  for (const [key, now] of byKey(after)) {
    const was = unmatched.get(key);
    if (was === undefined) note(added, key);
    else if (!isSameGroup(was, now)) note(changed, key);
    unmatched.delete(key);
  }
  for (const key of unmatched.keys()) note(removed, key);
  return { added, removed, changed };
}

export function differenceOf(before: ComparedRules, after: ComparedRules): Difference {
  const phrases = compareLists(before.allow ?? [], after.allow ?? []);
  const fields = Object.keys({ ...before, ...after }) as (keyof ComparedRules)[];
  return {
    ...compareLists(before.rules, after.rules),
    allowed: phrases.added,
    disallowed: phrases.removed,
    settings: fields.filter(
      (field) => !['name', 'rules', 'allow'].includes(field) && !isDeepStrictEqual(before[field], after[field]),
    ),
  };
}

import type { ModelNumbers } from '../model/scorer.ts';
import type { RuleAction } from '../result.ts';
import type { PairTree, Rule, RuleDefaults } from '../schema.ts';
import { type Entries, profileEntryOf, textOf } from './entries.ts';

/** Holds all of a rule's fields except what it looks for, with defaults filled in. Many rules share one profile. */
export interface Profile {
  /** This is an index into the compiled dictionaries. */
  dictionary: number;
  category: string;
  severity: number;
  action: RuleAction;
  review: boolean;
  evasions: boolean;
  homophones: boolean;
  gap: number;
  replacement?: string | undefined;
  only?: 'name' | 'message' | undefined;
  expires?: number | undefined;
  /** Only a `number` detector has this field. */
  minDigits?: number | undefined;
  /** Only a `model` rule has this field. */
  model?: ModelNumbers;
  /** This is true for an expression that needs to run only if the scan finds one of its keys. */
  hasKeys?: boolean;
  /** Only pair rules have the remaining fields. */
  within?: number | undefined;
  ordered?: boolean | undefined;
  tree?: PairTree | undefined;
}

export function profileOf(dictionary: number, defaults: RuleDefaults, rule: Exclude<Rule, string>): Profile {
  const own: RuleDefaults = rule;
  const profile: Profile = {
    dictionary,
    category: own.category ?? defaults.category ?? 'general',
    severity: own.severity ?? defaults.severity ?? 2,
    action: own.action ?? defaults.action ?? 'mask',
    review: own.review ?? defaults.review ?? true,
    evasions: own.evasions ?? defaults.evasions ?? true,
    homophones: own.homophones ?? defaults.homophones ?? false,
    gap: own.gap ?? defaults.gap ?? 0,
    replacement: own.replacement ?? defaults.replacement,
    only: own.only ?? defaults.only,
    expires: rule.expires,
  };
  if ('detect' in rule) return { ...profile, minDigits: rule.minDigits };
  if ('model' in rule) {
    const { threshold, bias, scale } = rule.model;
    // A model has learned from messages, so it says nothing about a name.
    const only = profile.only ?? 'message';
    return { ...profile, action: own.action ?? defaults.action ?? 'flag', only, model: { threshold, bias, scale } };
  }
  if (!('pair' in rule)) return profile;
  return {
    ...profile,
    within: own.within ?? defaults.within,
    ordered: own.ordered ?? defaults.ordered,
    tree: rule.tree,
  };
}

/** Reads the profile of the rule to which `entry` belongs. */
export function readProfile(tables: Entries, entry: number): Profile {
  return JSON.parse(textOf(tables, profileEntryOf(tables, entry)));
}

/** Compares the profiles of two rules of the same kind. */
export function isSameProfile(a: Profile, b: Profile): boolean {
  for (const field in a) if (a[field as keyof Profile] !== b[field as keyof Profile]) return false;
  return true;
}

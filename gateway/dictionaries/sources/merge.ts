import { isDeepStrictEqual } from 'node:util';
import { refuse } from '../../../shared/dictionary/readers/fault.ts';
import { RuleSet } from '../../../shared/dictionary/readers/rule-set.ts';
import { type Dictionary, type Rule, type RuleDefaults, ruleKey } from '../../../shared/filter/schema.ts';

interface Part {
  label: string;
  dictionary: Dictionary;
}

const SCOPES = ['allowScope', 'rooms', 'exempt'] as const;

const inFull = (rule: Rule) => (typeof rule === 'string' ? { term: rule } : rule);

/** Returns the rule with its dictionary's defaults filled in, as far as they apply to its kind. */
function withDefaults(rule: Rule, { within, ordered, homophones, gap, ...outcome }: RuleDefaults): Rule {
  const own = inFull(rule);
  const spelling = 'term' in own || 'pair' in own ? { homophones, gap } : {};
  const nearness = 'pair' in own ? { ordered, within: own.tree === undefined ? within : undefined } : {};
  const inherited = Object.entries({ ...outcome, ...spelling, ...nearness }).filter(([, value]) => value !== undefined);
  return inherited.length === 0 ? rule : { ...Object.fromEntries(inherited), ...own };
}

/**
 * Merges several dictionaries into one. The defaults of each are written into its own rules, so that they do not affect
 * the others. If two rules have the same term, the stricter one is kept. All allow phrases are kept.
 */
export function mergeDictionaries(parts: Part[]): Dictionary {
  if (parts.length === 1) return parts[0].dictionary;
  const set = new RuleSet();
  for (const { rules, defaults } of parts.map(({ dictionary }) => dictionary)) {
    for (const rule of rules) set.add(defaults ? withDefaults(rule, defaults) : rule);
  }
  const merged: Dictionary = { name: parts[0].dictionary.name, rules: set.rules };

  const allow = new Set(parts.flatMap(({ dictionary }) => dictionary.allow ?? []));
  if (parts.some(({ dictionary }) => dictionary.allow)) merged.allow = [...allow];
  for (const field of SCOPES) {
    const [first, ...others] = parts.filter(({ dictionary }) => dictionary[field] !== undefined);
    if (!first) continue;
    const rival = others.find(({ dictionary }) => !isDeepStrictEqual(dictionary[field], first.dictionary[field]));
    if (rival) refuse(`${first.label} and ${rival.label} set "${field}" differently: sync each to its own dictionary`);
    Object.assign(merged, { [field]: first.dictionary[field] });
  }
  return merged;
}

function isSameRules(one: Rule[], other: Rule[]): boolean {
  const [first, second] = [one, other].map((rules) => {
    const byKey = new Map<string, Rule>();
    for (const rule of rules) byKey.set(ruleKey(rule), rule);
    return byKey;
  });
  if (first.size !== second.size) return false;
  for (const [key, rule] of first) {
    const twin = second.get(key);
    if (twin !== rule && !(twin && isDeepStrictEqual(inFull(twin), inFull(rule)))) return false;
  }
  return true;
}

/** Compares two dictionaries and ignores the order of their rules, because a query or a set has no fixed order. */
export function isSameDictionary(one: Dictionary, other: Dictionary): boolean {
  const [first, second] = [one, other].map(({ name, rules, allow, ...rest }) => ({ ...rest, allow: new Set(allow) }));
  return isDeepStrictEqual(first, second) && isSameRules(one.rules, other.rules);
}

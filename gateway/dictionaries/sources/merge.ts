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

/** The rule with those of its dictionary's defaults that its kind can take. */
function withDefaults(rule: Rule, { within, ordered, homophones, gap, ...outcome }: RuleDefaults): Rule {
  const own = inFull(rule);
  const spelling = 'term' in own || 'pair' in own ? { homophones, gap } : {};
  const nearness = 'pair' in own ? { ordered, within: own.tree === undefined ? within : undefined } : {};
  const inherited = Object.entries({ ...outcome, ...spelling, ...nearness }).filter(([, value]) => value !== undefined);
  return inherited.length === 0 ? rule : { ...Object.fromEntries(inherited), ...own };
}

/**
 * One dictionary out of several. Each part's defaults go into its own rules, so that they do not spread to the others;
 * of two rules for one term the stricter stays; allow phrases add up.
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

/** Order is no difference: a query or a set need not keep one. */
export function isSameDictionary(one: Dictionary, other: Dictionary): boolean {
  const [first, second] = [one, other].map(({ name, rules, allow, ...rest }) => ({ ...rest, allow: new Set(allow) }));
  return isDeepStrictEqual(first, second) && isSameRules(one.rules, other.rules);
}

import { HushgateError } from '../errors.ts';
import type { DetectRule, Dictionary, RegexRule, Rule, RuleDefaults } from './dictionary.ts';
import { modelShape } from './model/format.ts';
import { RULE_ACTIONS } from './result.ts';
import { faultOfRegex } from './rules/regex.ts';
import { checkedText, describe, flag, integer, list, object, oneOf, shape, text } from './shape.ts';
import { faultOfPhrase, faultOfTerm } from './term.ts';

export type * from './dictionary.ts';

export const MAX_RULES = 5_000_000;
export const MAX_GAP = 10;
const MAX_TREE_DEPTH = 16;
const MODEL_KEY = '\0model ';

function isTree(value: unknown, depth = 0): boolean {
  if (typeof value === 'boolean') return true;
  if (typeof value !== 'object' || value === null || depth >= MAX_TREE_DEPTH) return false;
  const { feature, atMost, yes, no, ...rest } = value as Record<string, unknown>;
  return (
    (feature === 'length' || feature === 'distance') &&
    Number.isFinite(atMost) &&
    Object.keys(rest).length === 0 &&
    isTree(yes, depth + 1) &&
    isTree(no, depth + 1)
  );
}

const term = checkedText(faultOfTerm);
const label = text(1, 200);
const outcome = {
  category: label,
  severity: oneOf(1, 2, 3),
  action: oneOf(...RULE_ACTIONS),
  review: flag,
  evasions: flag,
  replacement: text(0, 200),
  only: oneOf('name'),
};
const spelling = { homophones: flag, gap: integer(0, MAX_GAP) };
const nearness = { within: integer(0, 10_000), ordered: flag };
const tree = shape(
  isTree,
  `true, false or {feature: "length" or "distance", atMost, yes, no}, at most ${MAX_TREE_DEPTH} deep`,
);
const common = { ...outcome, expires: integer(0, Number.MAX_SAFE_INTEGER) };

const RULE_KINDS = {
  term: object({ term }, { aliases: list(term, 0, 1000), ...spelling, ...common }),
  pair: object({ pair: list(list(term, 1, 10_000), 2, 2) }, { tree, ...nearness, ...spelling, ...common }),
  regex: object({ regex: checkedText(faultOfRegex) }, common),
  detect: object({ detect: oneOf('link', 'email', 'number') }, { minDigits: integer(3, 40), ...common }),
  model: object({ model: modelShape }, common),
};

// The items of the two long lists are checked below, where an error can say which rule or phrase is wrong.
const longList = shape(Array.isArray, 'a list');
const header = object(
  { name: label, rules: longList },
  {
    description: text(0, 2000),
    defaults: object({}, { ...outcome, ...spelling, ...nearness }),
    allow: longList,
    allowScope: oneOf('own', 'all'),
    rooms: list(label, 0, 1000),
    exempt: list(label, 0, 1000),
  },
);

/** Returns the reason why `rule` is invalid in a dictionary with these defaults, or undefined if it is valid. */
export function faultOfRule(rule: unknown, inherited?: RuleDefaults): string | undefined {
  if (typeof rule === 'string') return faultOfTerm(rule);
  if (typeof rule !== 'object' || rule === null || Array.isArray(rule)) return 'a rule is a string or an object';
  const kinds = (['term', 'pair', 'regex', 'detect', 'model'] as const).filter((kind) => kind in rule);
  if (kinds.length !== 1) {
    const fields = Object.keys(rule).slice(0, 10).join(', ') || 'no field';
    return `a rule needs exactly one of term, pair, regex, detect and model; this one has ${fields}`;
  }
  const fault = RULE_KINDS[kinds[0]](rule);
  if (fault) return describe(fault);
  const data = rule as Exclude<Rule, string>;
  if ('minDigits' in data && data.minDigits !== undefined && data.detect !== 'number')
    return 'only the number detector takes minDigits';
  if (!('pair' in data)) return undefined;
  if (data.tree !== undefined && data.within !== undefined) return 'a pair takes within or tree, not both';
  if ((data.tree ?? data.within ?? inherited?.within) === undefined) return 'a pair needs within or tree';
  return undefined;
}

/** Returns the reason why `phrase` cannot be an allow phrase, or undefined if it is valid. */
export function faultOfAllow(phrase: unknown): string | undefined {
  return typeof phrase === 'string' ? faultOfPhrase(phrase) : 'an allow phrase is a string';
}

/** Checks a dictionary and returns that same value, so that what was written is what is stored. */
export function parseDictionary(value: unknown): Dictionary {
  const name = (value as { name?: unknown } | null | undefined)?.name;
  const where = typeof name === 'string' ? `dictionary ${JSON.stringify(name.slice(0, 200))}` : 'dictionary';
  const wrongField = header(value);
  if (wrongField) throw new HushgateError('bad_request', `${where}: ${describe(wrongField)}`);
  const data = value as Dictionary;

  const checkEach = (what: string, items: unknown[], faultOf: (item: unknown) => string | undefined) => {
    if (items.length > MAX_RULES) {
      throw new HushgateError('too_large', `${where}: ${items.length} ${what}s are over the limit of ${MAX_RULES}`);
    }
    for (let index = 0; index < items.length; index++) {
      const fault = faultOf(items[index]);
      if (fault) throw new HushgateError('bad_request', `${where}, ${what} ${index + 1}: ${fault}`);
    }
  };
  checkEach('rule', data.rules, (rule) => faultOfRule(rule, data.defaults));
  checkEach('allow phrase', data.allow ?? [], faultOfAllow);
  return data;
}

/**
 * Returns a rule's identity, which is used to add and remove rules. Two rules are the same if they look for the same
 * thing as written, whatever their action is. A term's key is the term itself. The keys of other kinds begin with a
 * NUL, which no term may contain.
 */
export function ruleKey(rule: Rule): string {
  if (typeof rule === 'string') return rule;
  if ('term' in rule) return rule.term;
  if ('pair' in rule) return `\0pair ${JSON.stringify(rule.pair)}`;
  if ('model' in rule) return MODEL_KEY + rule.model.name;
  return 'regex' in rule ? `\0regex ${rule.regex}` : `\0detect ${rule.detect}`;
}

/** Returns the name of the model that has this key, or undefined if the key belongs to another kind of rule. */
export function modelNameOfKey(key: string): string | undefined {
  return key.startsWith(MODEL_KEY) ? key.slice(MODEL_KEY.length) : undefined;
}

/** Returns the `regex` or `detect` rule that has this key. Throws if the key belongs to neither kind. */
export function patternOfKey(key: string): RegexRule | DetectRule {
  const [, kind, value] = /^\0(regex|detect) (.*)$/s.exec(key) ?? [];
  if (kind === 'regex') return { regex: value };
  if (RULE_KINDS.detect({ detect: value })) throw new Error(`${JSON.stringify(key)} is not the key of a pattern`);
  return { detect: value } as DetectRule;
}

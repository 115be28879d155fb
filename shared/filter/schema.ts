import { z } from 'zod';
import { HushgateError } from '../errors.ts';
import type { DetectRule, Dictionary, PairTree, RegexRule, Rule, RuleDefaults } from './dictionary.ts';
import { faultOfRegex } from './rules/regex.ts';
import { faultOfPhrase, faultOfTerm } from './term.ts';

export type * from './dictionary.ts';

export const MAX_RULES = 5_000_000;
export const MAX_GAP = 10;
const MAX_TREE_DEPTH = 16;

function checked(faultOf: (text: string) => string | undefined) {
  return z.string().superRefine((text, context) => {
    const message = faultOf(text);
    if (message) context.addIssue({ code: 'custom', message });
  });
}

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

const term = checked(faultOfTerm);
const label = z.string().min(1).max(200);
const outcome = {
  category: label.optional(),
  severity: z.literal([1, 2, 3]).optional(),
  action: z.enum(['flag', 'mask', 'hold', 'block']).optional(),
  review: z.boolean().optional(),
  evasions: z.boolean().optional(),
  replacement: z.string().max(200).optional(),
  only: z.literal('name').optional(),
};
const spelling = { homophones: z.boolean().optional(), gap: z.int().min(0).max(MAX_GAP).optional() };
const nearness = { within: z.int().min(0).max(10_000).optional(), ordered: z.boolean().optional() };
const words = z.array(term).min(1).max(10_000);
const tree = z.custom<PairTree>(
  (value) => isTree(value),
  `must be true, false or {feature: "length" or "distance", atMost, yes, no}, at most ${MAX_TREE_DEPTH} deep`,
);

const common = { ...outcome, expires: z.int().min(0).optional() };
const RULE_KINDS = {
  term: z.strictObject({ term, aliases: z.array(term).max(1000).optional(), ...spelling, ...common }),
  pair: z.strictObject({ pair: z.tuple([words, words]), tree: tree.optional(), ...nearness, ...spelling, ...common }),
  regex: z.strictObject({ regex: checked(faultOfRegex), ...common }),
  detect: z.strictObject({
    detect: z.enum(['link', 'email', 'number']),
    minDigits: z.int().min(3).max(40).optional(),
    ...common,
  }),
};
const defaults = z.strictObject({ ...outcome, ...spelling, ...nearness });

// The two long lists are checked by hand below: zod would copy them, and they may hold millions of strings.
const list = z.custom<unknown[]>(Array.isArray, 'must be a list');
const header = z.strictObject({
  name: label,
  description: z.string().max(2000).optional(),
  defaults: defaults.optional(),
  rules: list,
  allow: list.optional(),
  allowScope: z.enum(['own', 'all']).optional(),
  rooms: z.array(label).max(1000).optional(),
  exempt: z.array(label).max(1000).optional(),
});

function describe({ issues: [issue] }: z.ZodError): string {
  const field = issue.path.join('.');
  const cause =
    issue.code === 'unrecognized_keys'
      ? `unknown field ${issue.keys.map((key) => JSON.stringify(key)).join(', ')}`
      : issue.message;
  return field ? `${field}: ${cause}` : cause;
}

/** Returns the reason why `rule` is invalid in a dictionary with these defaults, or undefined if it is valid. */
export function faultOfRule(rule: unknown, inherited?: RuleDefaults): string | undefined {
  if (typeof rule === 'string') return faultOfTerm(rule);
  if (typeof rule !== 'object' || rule === null || Array.isArray(rule)) return 'a rule is a string or an object';
  const kinds = (['term', 'pair', 'regex', 'detect'] as const).filter((kind) => kind in rule);
  if (kinds.length !== 1) {
    const fields = Object.keys(rule).slice(0, 10).join(', ') || 'no field';
    return `a rule needs exactly one of term, pair, regex and detect; this one has ${fields}`;
  }
  const { data, error } = RULE_KINDS[kinds[0]].safeParse(rule);
  if (error) return describe(error);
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
  const { data, error } = header.safeParse(value);
  if (error) throw new HushgateError('bad_request', `${where}: ${describe(error)}`);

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
  return value as Dictionary;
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
  return 'regex' in rule ? `\0regex ${rule.regex}` : `\0detect ${rule.detect}`;
}

/** Returns the `regex` or `detect` rule that has this key. Throws if the key belongs to neither kind. */
export function patternOfKey(key: string): RegexRule | DetectRule {
  const [, kind, value] = /^\0(regex|detect) (.*)$/s.exec(key) ?? [];
  return kind === 'regex' ? { regex: value } : RULE_KINDS.detect.parse({ detect: value });
}

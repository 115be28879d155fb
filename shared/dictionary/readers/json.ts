import stripJsonComments from 'strip-json-comments';
import { HushgateError } from '../../errors.ts';
import { isFields, parseJson } from '../../fields.ts';
import {
  type Dictionary,
  faultOfAllow,
  faultOfRule,
  MAX_RULES,
  parseDictionary,
  type Rule,
} from '../../filter/schema.ts';
import { actionOf, headingOf, severityOf } from './columns.ts';
import { createDamageTest } from './encoding/damage.ts';
import { excerpt, lineAt, occursOver, refuse } from './fault.ts';
import { offsetOfItem, syntaxFault } from './json-place.ts';
import { type RuleList, tidy } from './rule-list.ts';

/**
 * Only files up to this length may have comments and trailing commas. Removing them is slow, and only people write
 * them.
 */
const MAX_LENIENT_LENGTH = 8 * 1024 * 1024;

/** Tells from its content whether a file is JSON. A plain list can also begin with a bracket, as in the term `[ad]`. */
export function looksLikeJson(text: string): boolean {
  const head = stripJsonComments(text.slice(0, 4096)).trimStart();
  return /^(\[\s*(["'“{[\]]|\d+\s*,|$)|\{\s*(["'“}]|\w+\s*:|$))/.test(head);
}

/** `[{},{},…]` takes twenty times its size in memory, so it is measured before it is parsed. */
function refuseIfTooManyItems(text: string): void {
  for (const [mark, most] of Object.entries({ '{': 2 * MAX_RULES, '[': MAX_RULES, ',': 8 * MAX_RULES })) {
    if (occursOver(text, mark, most))
      throw new HushgateError('too_large', `the JSON holds more than ${MAX_RULES} rules could`);
  }
}

/** Parses JSON that may have comments and trailing commas. It returns undefined if the text is not valid. */
export function parseLeniently(text: string): unknown {
  const strict = parseJson(text);
  if (strict !== undefined || text.length > MAX_LENIENT_LENGTH) return strict;
  return parseJson(stripJsonComments(text, { trailingCommas: true }));
}

function parse(text: string): unknown {
  refuseIfTooManyItems(text);
  const value = parseLeniently(text);
  if (value !== undefined) return value;
  const { cause, offset } = syntaxFault(text, text.length <= MAX_LENIENT_LENGTH);
  refuse(`this is not valid JSON (${cause}); if it is a plain list, use --separator line`, lineAt(text, offset));
}

/** Converts a row that a database exported, such as `{"id": 7, "word": "darn", "level": "2", "action": null}`. */
function ruleOfRecord(record: Record<string, unknown>): unknown {
  const fields = Object.entries(record).flatMap(([key, value]) => {
    const heading = headingOf(key);
    if (heading === 'other' || value === null) return [];
    if (!heading || (typeof value !== 'string' && !Number.isSafeInteger(value))) return [[key, value]];
    const cell = tidy(String(value));
    if (cell === '' && heading !== 'term') return [];
    const known = heading === 'severity' ? severityOf(cell) : heading === 'action' ? actionOf(cell) : undefined;
    return [[heading, known ?? cell]];
  });
  const rule = Object.fromEntries(fields);
  // If two keys name the same field, the record is returned unchanged, and the caller refuses it.
  return Object.keys(rule).length === fields.length ? rule : record;
}

function ruleOfItem(item: unknown): Rule {
  if (typeof item === 'string' || Number.isSafeInteger(item)) return tidy(String(item));
  return (isFields(item) && faultOfRule(item) ? ruleOfRecord(item) : item) as Rule;
}

/** Finds the only field that holds a list in an object such as `{"updated": "May", "words": [...]}`. */
function wrappedField(value: unknown): string | undefined {
  if (!isFields(value)) return undefined;
  const [field, other] = Object.keys(value).filter((key) => typeof value[key] === 'object');
  return field && !other && Array.isArray(value[field]) && headingOf(field) === 'term' ? field : undefined;
}

/**
 * Adds a JSON array of rules to `list`. If the JSON is a full dictionary, it is returned instead, with only its name
 * changed.
 */
export function readJson(text: string, name: string, list: RuleList): Dictionary | undefined {
  const value = parse(text);
  const placeOf = (field: string | undefined, index: number) =>
    `${lineAt(text, offsetOfItem(text, field, index))}, item ${index + 1}`;

  const wrapped = wrappedField(value);
  const items = wrapped && isFields(value) ? value[wrapped] : value;
  if (Array.isArray(items)) {
    if (wrapped) list.warnings.add('wrapped', () => `only the field ${excerpt(wrapped)} is read`);
    list.place = (index) => placeOf(wrapped, index);
    for (const [index, item] of items.entries()) {
      const rule = ruleOfItem(item);
      if (rule !== '') list.add(rule, index);
    }
    return undefined;
  }

  if (!isFields(value) || !('rules' in value)) {
    refuse('JSON must be a list of rules, or a dictionary with a "rules" list', 'line 1');
  }
  const dictionary = Object.assign({ name }, value, { name }) as unknown as Dictionary;
  try {
    parseDictionary(dictionary);
  } catch (error) {
    const { rules, allow, defaults } = dictionary;
    if (!(error instanceof HushgateError) || error.code === 'too_large') throw error;
    if (!/^dictionary ".*", (rule|allow phrase) \d+: /.test(error.message)) refuse(error.message);
    const checks = [
      ['rules', rules, (item: unknown) => faultOfRule(item, defaults)],
      ['allow', allow ?? [], faultOfAllow],
    ] as const;
    for (const [field, items, faultOf] of checks) {
      const index = items.findIndex((item) => faultOf(item));
      if (index >= 0) refuse(`${faultOf(items[index])}`, `${placeOf(field, index)} of ${field}`);
    }
    throw error;
  }

  // Garbled terms only cause a warning here, because an exported dictionary must always be accepted again.
  const damageOf = createDamageTest();
  list.place = (index) => placeOf('rules', index);
  for (const [index, rule] of dictionary.rules.entries()) {
    const damage = damageOf(typeof rule === 'string' ? rule : 'term' in rule ? rule.term : '');
    if (damage) list.warn('damage', index, () => damage);
  }
  return dictionary;
}

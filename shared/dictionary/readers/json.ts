import stripJsonComments from 'strip-json-comments';
import { HushgateError } from '../../errors.ts';
import { type Dictionary, faultOfAllow, faultOfRule, MAX_RULES, parseDictionary, type Rule } from '../schema.ts';
import { createDamageTest } from './encoding/damage.ts';
import { lineAt, refuse } from './fault.ts';
import { offsetOfItem, syntaxFault } from './json-place.ts';
import { type RuleList, tidy } from './rule-list.ts';

/** Whether a file with no telling name is JSON. A list may well begin with a term such as `[ad]`. */
export function looksLikeJson(text: string): boolean {
  const head = stripJsonComments(text.slice(0, 4096)).trimStart();
  return /^(\[\s*(["'“{[\]]|\d+\s*,|$)|\{\s*(["'“}]|\w+\s*:|$))/.test(head);
}

/** `[{},{},…]` takes twenty times its size in memory, so it is measured before it is parsed. */
function refuseIfOverfull(text: string): void {
  for (const [mark, most] of Object.entries({ '{': 2 * MAX_RULES, '[': MAX_RULES, ',': 8 * MAX_RULES })) {
    let count = 0;
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
      if (++count > most) throw new HushgateError('too_large', `the JSON holds more than ${MAX_RULES} rules could`);
    }
  }
}

function parse(text: string): unknown {
  refuseIfOverfull(text);
  for (const repair of [() => text, () => stripJsonComments(text, { trailingCommas: true })]) {
    try {
      return JSON.parse(repair());
    } catch {}
  }
  const { cause, offset } = syntaxFault(text);
  refuse(`this is not valid JSON (${cause}); if it is a plain list, use --separator line`, lineAt(text, offset));
}

/** Reads an array of rules as any other list. A whole dictionary is taken exactly as written, but for its name. */
export function readJson(text: string, name: string, list: RuleList): Dictionary {
  const value = parse(text);
  const placeOf = (field: string | undefined, index: number) =>
    `${lineAt(text, offsetOfItem(text, field, index))}, item ${index + 1}`;

  if (Array.isArray(value)) {
    list.place = (index) => placeOf(undefined, index);
    for (const [index, item] of value.entries()) {
      const rule = typeof item === 'string' || Number.isSafeInteger(item) ? tidy(String(item)) : (item as Rule);
      if (rule !== '') list.add(rule, index);
    }
    return { name, rules: list.rules };
  }

  if (typeof value !== 'object' || value === null || !('rules' in value)) {
    refuse('JSON must be a list of rules, or a dictionary with a "rules" list', 'line 1');
  }
  const dictionary = Object.assign({ name }, value, { name }) as Dictionary;
  try {
    parseDictionary(dictionary);
  } catch (error) {
    const { rules, allow, defaults } = dictionary;
    if (!/, (rule|allow phrase) \d+: /.test(String(error))) throw error;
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

  // Only a warning: what was exported must be accepted again.
  const damageOf = createDamageTest();
  list.place = (index) => placeOf('rules', index);
  for (const [index, rule] of dictionary.rules.entries()) {
    const damage = damageOf(typeof rule === 'string' ? rule : 'term' in rule ? rule.term : '');
    if (damage) list.warn('damage', index, () => damage);
  }
  return dictionary;
}

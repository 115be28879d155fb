import { HushgateError } from '../../../errors.ts';
import { isFields, parseJson } from '../../../fields.ts';
import { type Dictionary, faultOfAllow, faultOfRule, MAX_RULES, parseDictionary } from '../../../filter/schema.ts';
import { createDamageTest } from '../encoding/damage.ts';
import { excerpt, lineAt, occursOver, refuse } from '../fault.ts';
import { looksLikeJson, offsetOfItem, parseLeniently, syntaxFault } from '../json-syntax.ts';
import type { RuleList } from '../rule-list.ts';
import { type Format, linesOf, type TextFile } from './format.ts';
import { readValue } from './value.ts';

/** `[{},{},…]` takes twenty times its size in memory, so it is measured before it is parsed. */
function refuseIfTooManyItems(text: string): void {
  for (const [mark, most] of Object.entries({ '{': 2 * MAX_RULES, '[': MAX_RULES, ',': 8 * MAX_RULES })) {
    if (occursOver(text, mark, most))
      throw new HushgateError('too_large', `the JSON holds more than ${MAX_RULES} rules could`);
  }
}

function parse(text: string): unknown {
  const value = parseLeniently(text);
  if (value !== undefined) return value;
  const { cause, offset } = syntaxFault(text);
  refuse(`this is not valid JSON (${cause}); if it is a plain list, use --separator line`, lineAt(text, offset));
}

/** Reads a file that has a JSON object on each line. It returns false if the file is something else. */
function readJsonLines({ text, sample }: TextFile, list: RuleList): boolean {
  if (sample.length < 2 || !sample.slice(0, 2).every((line) => isFields(parseJson(line)))) return false;
  const lines = [...linesOf(text)];
  const items = lines.map(([content, line]) => parseJson(content) ?? refuse('this is not valid JSON', `line ${line}`));
  readValue(items, 'JSON', list, (_, index) => `line ${lines[index][1]}`);
  return true;
}

function read(file: TextFile, list: RuleList): void {
  const { text, name } = file;
  refuseIfTooManyItems(text);
  if (readJsonLines(file, list)) return;
  const value = parse(text);
  const placeOf = (field: string | undefined, index: number) =>
    `${lineAt(text, offsetOfItem(text, field, index))}, item ${index + 1}`;

  if (!isFields(value) || !('rules' in value)) {
    readValue(value, 'JSON', list, (path, index) => {
      const isFlat = Array.isArray(path.length === 1 && isFields(value) ? value[path[0]] : value);
      return isFlat ? placeOf(path[0], index) : `item ${index + 1} of ${excerpt(path.join('.'))}`;
    });
    return;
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
  list.whole = dictionary;
}

export const json: Format = {
  recognizes: ({ kind, text }) => (kind === 'json' ? /\S/.test(text) : kind !== 'yaml' && looksLikeJson(text)),
  read,
};

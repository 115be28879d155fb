// Finds the lists in a value that was parsed from JSON or YAML, such as a plug-in's settings, by the names of their keys.
import { type Fields, isFields } from '../../../fields.ts';
import { headingOf, isAllowListName } from '../columns.ts';
import { areExpressions } from '../expressions.ts';
import { excerpt, refuse } from '../fault.ts';
import type { RuleList } from '../rule-list.ts';
import { isAutoModRule, readAutoModRules } from './automod.ts';
import { addItem } from './records.ts';

interface FoundList {
  /** The keys that lead to it. */
  path: string[];
  items: unknown[];
}

/** Describes where an item of a list is. */
type PlaceOfItem = (path: string[], index: number) => string;

const MAX_DEPTH = 6;
const SAMPLE_ITEMS = 500;
const EXPRESSIONS = /regex|expression|正则/i;
const TERMS =
  /word|term|phrase|black.?list|block.?list|deny|blocked|banned|swear|curse|profan|censor|domain|host|pattern|regex|^rules$|[词詞]|黑名[单單]/i;
/** Plug-ins keep lists of many other things beside their terms, and a server may answer with a list of errors. */
const NOT_TERMS =
  /(error|message|command|cmd|world|permission|player|user|role|channel|action|punishment|sound|replacement|alias|author|depend|char(acter)?|placeholder|tag|detail)(e?s)?(.?list)?$/i;

const keyOf = ({ path }: FoundList) => path.at(-1) ?? '';
const namesOf = (lists: FoundList[]) =>
  lists
    .slice(0, 10)
    .map(({ path }) => excerpt(path.join('.')))
    .join(', ');

/** Converts a map from terms to their levels or replacements, such as `{"darn": 2, "heck": 1}`, into records. */
function itemsOfMap(map: Fields, path: string[]): unknown[] | undefined {
  const entries = Object.entries(map);
  const isNamed = headingOf(path.at(-1) ?? '') === 'term' && !('enabled' in map);
  if (entries.length < (isNamed ? 1 : 3) || entries.some(([, value]) => typeof value === 'object')) return undefined;
  if ((isNamed || path.length === 0) && entries.every(([, value]) => /^([123]|true)$/.test(String(value)))) {
    const areLevels = new Set(Object.values(map)).size > 1;
    return entries.map(([word, level]) => (areLevels ? { word, level } : word));
  }
  return isNamed ? entries.map(([word, replacement]) => ({ word, replacement })) : undefined;
}

function* listsIn(value: unknown, path: string[]): Generator<FoundList> {
  const items = Array.isArray(value) ? value : isFields(value) ? itemsOfMap(value, path) : undefined;
  if (items) yield { path, items };
  else if (isFields(value) && path.length < MAX_DEPTH) {
    for (const [key, inner] of Object.entries(value)) yield* listsIn(inner, [...path, key]);
  }
}

/** Chooses the lists of terms: those that are named so, or else the only list, or an object's every field. */
function chooseLists(lists: FoundList[], value: unknown, format: string): FoundList[] {
  const possible = lists.filter((found) => !NOT_TERMS.test(keyOf(found)));
  const named = possible.filter(({ path }) => path.some((key) => TERMS.test(key)));
  if (named.length > 0) return named;
  const areAllFields = isFields(value) && Object.values(value).every(Array.isArray);
  if (possible.length === 1 || (possible.length > 1 && areAllFields)) return possible;
  if (possible.length === 0)
    refuse(`${format} must hold a list of terms, or be a dictionary with a "rules" list`, 'line 1');
  refuse(`it is unclear which list of the ${format} holds the terms (${namesOf(possible)}): rename its key to "words"`);
}

const placeByPath: PlaceOfItem = (path, index) =>
  `item ${index + 1}${path.length > 0 ? ` of ${excerpt(path.join('.'))}` : ''}`;

/** Adds the rules and allow phrases that a parsed file holds. `format` names the file's format in messages. */
export function readValue(value: unknown, format: string, list: RuleList, placeOf = placeByPath): void {
  const rules = Array.isArray(value) ? value : [value];
  if (rules.length > 0 && rules.every(isAutoModRule)) {
    readAutoModRules(rules, list);
    return;
  }

  const all = [...listsIn(value, [])];
  const isAllowList = (found: FoundList) => found.path.some(isAllowListName) && !NOT_TERMS.test(keyOf(found));
  const allowed = all.filter(isAllowList);
  const others = all.filter((found) => !allowed.includes(found));
  const chosen = chooseLists(others, value, format);
  const skipped = others.filter((found) => !chosen.includes(found) && found.items.length > 0);
  if (!Array.isArray(value) && chosen[0].path.length > 0) {
    const read = [...chosen, ...allowed];
    const subject = read.length === 1 ? `field ${namesOf(read)} is` : `fields ${namesOf(read)} are`;
    list.warnings.add(
      'fields',
      () => `only the ${subject} read${skipped.length ? `, and not ${namesOf(skipped)}` : ''}`,
    );
  }

  for (const found of chosen) {
    const { path, items } = found;
    const key = keyOf(found);
    const sample = items.slice(0, SAMPLE_ITEMS).filter((item) => typeof item === 'string');
    const options = {
      areExpressions: path.some((each) => EXPRESSIONS.test(each)) || areExpressions(sample),
      outcome: chosen.length > 1 && key && !TERMS.test(key) ? { category: key } : undefined,
    };
    list.place = (index) => placeOf(path, index);
    for (const [index, item] of items.entries()) addItem(item, index, list, options);
  }
  for (const { path, items } of allowed) {
    list.place = (index) => placeOf(path, index);
    for (const [index, item] of items.entries()) if (typeof item === 'string') list.addAllowed(item, index);
  }
}

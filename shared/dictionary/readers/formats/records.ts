// Converts the items of a JSON or YAML list: terms, rules, rows of a database, and the entries of other filters.
import { type Fields, isFields } from '../../../fields.ts';
import { faultOfRule, type Rule, type RuleOutcome } from '../../../filter/schema.ts';
import { actionOf, headingOf, headingsOf, outcomeOfReplacement, severityOf } from '../columns.ts';
import { looksLikeExpression, ruleOfExpression } from '../expressions.ts';
import { excerpt } from '../fault.ts';
import { type RuleList, tidy } from '../rule-list.ts';

const OWN_KINDS = ['term', 'pair', 'regex', 'detect'];
/** These fields of a rule keep their meaning in a record that has other names for the rest. */
const OWN_FIELDS = ['aliases', 'homophones', 'gap', 'review', 'evasions'];

const isCell = (value: unknown) => typeof value === 'string' || Number.isSafeInteger(value);
const stringsIn = (value: unknown): string[] => [value].flat().filter(isCell).map(String);

/** Converts a row that a database exported, such as `{"id": 7, "word": "darn", "level": "2", "action": null}`. */
function fieldsOfRecord(record: Fields, position: number, list: RuleList): Fields {
  const keys = Object.keys(record);
  // A rule in hushgate's own form keeps its unknown fields, so that a misspelled one is refused.
  const isOwn = OWN_KINDS.some((kind) => kind in record);
  const headings = isOwn ? keys.map(headingOf) : headingsOf(keys, { takesVagueNames: true });
  const fields = keys.flatMap((key, at): [string, unknown][] => {
    const [heading, value] = [headings[at], record[key]];
    if (heading === 'other' || value === null) return [];
    if (!heading && !isOwn && !OWN_FIELDS.includes(key) && headings.includes('term')) {
      list.warn('field', position, () => `the field ${excerpt(key)} is ignored`);
      return [];
    }
    if (heading === 'term' && !isOwn && Array.isArray(value)) return [[heading, value]];
    if (!heading || !isCell(value)) return [[key, value]];
    const cell = tidy(String(value));
    if (cell === '' && heading !== 'term') return [];
    if (heading === 'replacement') return Object.entries(outcomeOfReplacement(cell));
    const known = heading === 'severity' ? severityOf(cell) : heading === 'action' ? actionOf(cell) : undefined;
    return [[heading, known ?? cell]];
  });
  const rule = Object.fromEntries(fields);
  // If two keys name the same field, the record is returned unchanged, and the caller refuses it.
  return Object.keys(rule).length === fields.length ? rule : record;
}

/**
 * Reads an entry such as `{"match": "darn|da*ng", "tags": ["mild"], "severity": 4, "exceptions": ["*er"]}`. A star in
 * its match repeats a letter, which every term allows anyway. A star in an exception stands for the matched word.
 */
function addMatchEntry(entry: Fields, position: number, list: RuleList): void {
  const match = String(entry.match);
  const [category] = stringsIn(entry.tags ?? entry.category);
  const severity = severityOf(Number(entry.severity) > 3 ? '3' : String(entry.severity));
  if (!severity && entry.severity != null) {
    list.warn('severity', position, () => `the severity ${excerpt(String(entry.severity))} is ignored`);
  }
  const outcome = { ...(category && { category }), ...(severity && { severity }) };
  if (looksLikeExpression(match)) {
    list.addConverted({ ...ruleOfExpression(match), ...outcome }, position);
    return;
  }
  for (const term of match.split('|').map((each) => tidy(each.replace(/(?<=.)\*/g, '')))) {
    if (term !== '') list.addConverted({ term, ...outcome }, position);
    for (const exception of stringsIn(entry.exceptions))
      list.addAllowed(
        exception.replace('*', () => term),
        position,
      );
  }
}

interface ItemOptions {
  areExpressions: boolean;
  /** These fields are given to the items that are only a term. */
  outcome?: RuleOutcome | undefined;
}

export function addItem(
  item: unknown,
  position: number,
  list: RuleList,
  { areExpressions, outcome }: ItemOptions,
): void {
  if (isCell(item)) {
    const term = tidy(String(item));
    if (term === '') return;
    if (areExpressions) list.addConverted({ ...ruleOfExpression(String(item).trim()), ...outcome }, position);
    else list.add(outcome ? { term, ...outcome } : term, position);
  } else if (!isFields(item) || !faultOfRule(item)) list.add(item as Rule, position);
  else if (typeof item.match === 'string' && !Object.keys(item).some((key) => headingOf(key) === 'term')) {
    addMatchEntry(item, position, list);
  } else {
    const fields = fieldsOfRecord(item, position, list);
    const terms = Array.isArray(fields.term) && !('term' in item) ? stringsIn(fields.term).map(tidy) : undefined;
    for (const rule of terms?.map((term) => ({ ...fields, term })) ?? [fields]) list.add(rule as Rule, position);
  }
}

import { HushgateError } from '../errors.ts';
import { type Dictionary, type Rule, ruleKey } from './schema.ts';
import { arraysOf, type Tables } from './tables/tables.ts';
import { writeTables } from './tables/write.ts';

/**
 * Holds one dictionary's settings and its edits since the last full compile. `rules` and `allow` hold only additions.
 */
export interface Amended extends Dictionary {
  allow: string[];
  /** These are the keys of the rules, and the allow phrases, that are still in the base tables but no longer apply. */
  removed: string[];
  disallowed: string[];
  /**
   * `recompose` sets this to the dictionary's index in the base tables, or to -1 if it has no rules there. Without it,
   * the dictionary has the same index in the tables as in the list.
   */
  baseIndex?: number;
}

/**
 * Holds dictionaries that are ready for `openFilter`. Most of it is shared memory, so it is cheap to send to a thread.
 */
export interface Compiled {
  readonly dictionaries: readonly Amended[];
  readonly base: Tables;
  /** These tables hold the rules and phrases that `amend` added. */
  readonly overlay?: Tables | undefined;
}

/** A change to a dictionary that is already compiled. Removals come first; an added rule replaces those of its key. */
export interface Edit {
  dictionary: string;
  add?: readonly Rule[] | undefined;
  remove?: readonly Rule[] | undefined;
  allow?: readonly string[] | undefined;
  disallow?: readonly string[] | undefined;
}

/** Copies what a filter needs to know of a dictionary whose rules are in its tables. */
export const settingsOf = (dictionary: Dictionary): Amended =>
  structuredClone({ ...dictionary, rules: [], allow: [], removed: [], disallowed: [] });

/** Compiles dictionaries that `parseDictionary` has accepted. */
export function compile(dictionaries: readonly Dictionary[]): Compiled {
  return { dictionaries: dictionaries.map(settingsOf), base: writeTables(dictionaries) };
}

function applyEdit(before: Amended, { add = [], remove = [], allow = [], disallow = [] }: Edit): Amended {
  const keys = new Set([...remove, ...add].map(ruleKey));
  const phrases = new Set([...disallow, ...allow]);
  return {
    ...before,
    rules: [...before.rules.filter((rule) => !keys.has(ruleKey(rule))), ...add],
    allow: [...before.allow.filter((phrase) => !phrases.has(phrase)), ...allow],
    removed: [...new Set([...before.removed, ...keys])],
    disallowed: [...new Set([...before.disallowed, ...phrases])],
  };
}

/** Combines base tables with the edits that were made since they were compiled. */
export function withAmendments(base: Tables, dictionaries: readonly Amended[]): Compiled {
  const anyAdded = dictionaries.some(({ rules, allow }) => rules.length + allow.length > 0);
  return anyAdded ? { dictionaries, base, overlay: writeTables(dictionaries) } : { dictionaries, base };
}

/** Applies edits in order, at a cost that depends only on the edits made since `compile`. `compiled` stays valid. */
export function amend(compiled: Compiled, edits: readonly Edit[]): Compiled {
  const dictionaries = [...compiled.dictionaries];
  for (const edit of edits) {
    const index = dictionaries.findIndex(({ name }) => name === edit.dictionary);
    if (index < 0) throw new HushgateError('not_found', `no dictionary ${JSON.stringify(edit.dictionary)} is compiled`);
    dictionaries[index] = applyEdit(dictionaries[index], edit);
  }
  return withAmendments(compiled.base, dictionaries);
}

/**
 * Makes another list of dictionaries from the same base tables. A number keeps the dictionary that has this index in
 * `compiled`, and a dictionary goes into the overlay whole. The cost does not depend on the size of the base tables.
 */
export function recompose(compiled: Compiled, wanted: readonly (number | Dictionary)[]): Compiled {
  const dictionaries = wanted.map((each): Amended => {
    if (typeof each === 'number') return { baseIndex: each, ...compiled.dictionaries[each] };
    return { ...each, allow: each.allow ?? [], removed: [], disallowed: [], baseIndex: -1 };
  });
  return withAmendments(compiled.base, dictionaries);
}

/** Returns the size of the compiled tables in bytes. */
export function tableBytes({ base, overlay }: Compiled): number {
  return [...arraysOf(base), ...(overlay ? arraysOf(overlay) : [])].reduce((sum, array) => sum + array.byteLength, 0);
}

import { HushgateError } from '../errors.ts';
import { type Dictionary, type Rule, ruleKey } from './schema.ts';
import { arraysOf, type Tables } from './tables/tables.ts';
import { writeTables } from './tables/write.ts';

/** One dictionary's settings, and how it differs from the base tables. Its `rules` and `allow` are only those added. */
export interface Amended extends Dictionary {
  allow: string[];
  /** The keys of the rules, and the allow phrases, that no longer count in the base tables. */
  removed: string[];
  disallowed: string[];
}

/** Dictionaries made ready for `openFilter`. Its bulk is shared memory, so posting it to a thread copies little. */
export interface Compiled {
  readonly dictionaries: readonly Amended[];
  readonly base: Tables;
  /** The tables of what `amend` added. */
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

/** Compiles dictionaries that `parseDictionary` has accepted. */
export function compile(dictionaries: readonly Dictionary[]): Compiled {
  return {
    dictionaries: dictionaries.map((each) =>
      structuredClone({ ...each, rules: [], allow: [], removed: [], disallowed: [] }),
    ),
    base: writeTables(dictionaries),
  };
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

/** Puts base tables and what has changed since together. */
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

/** The size of the compiled tables. */
export function tableBytes({ base, overlay }: Compiled): number {
  return [...arraysOf(base), ...(overlay ? arraysOf(overlay) : [])].reduce((sum, array) => sum + array.byteLength, 0);
}

import { type Dictionary, type Rule, ruleKey } from '../dictionary/schema.ts';

/** Dictionaries made ready for `openFilter`. Opaque; safe to post to a thread. */
export interface Compiled {
  readonly dictionaries: readonly Dictionary[];
}

/** A change to one dictionary that is already compiled. Removals come first; an added rule replaces those of its key. */
export interface Edit {
  dictionary: string;
  add?: readonly Rule[] | undefined;
  remove?: readonly Rule[] | undefined;
  allow?: readonly string[] | undefined;
  disallow?: readonly string[] | undefined;
}

/** Compiles dictionaries that `parseDictionary` has accepted. */
export function compile(dictionaries: readonly Dictionary[]): Compiled {
  return { dictionaries };
}

/** Applies edits in order. `compiled` stays valid. */
export function amend(compiled: Compiled, edits: readonly Edit[]): Compiled {
  const apply = (dictionary: Dictionary, { add = [], remove = [], allow = [], disallow = [] }: Edit): Dictionary => {
    const gone = new Set([...remove, ...add].map(ruleKey));
    return {
      ...dictionary,
      rules: [...dictionary.rules.filter((rule) => !gone.has(ruleKey(rule))), ...add],
      allow: [...(dictionary.allow ?? []).filter((phrase) => !disallow.includes(phrase)), ...allow],
    };
  };
  return compile(
    compiled.dictionaries.map((each) => edits.filter((edit) => edit.dictionary === each.name).reduce(apply, each)),
  );
}

/** How many edited rules and phrases lie over the base tables. Past a few thousand, compile afresh. */
export function amendedCount(_compiled: Compiled): number {
  return 0;
}

/** The size of the compiled tables. */
export function tableBytes(compiled: Compiled): number {
  return JSON.stringify(compiled).length;
}

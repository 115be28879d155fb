/**
 * Most programs start with `createFilter(builtinDictionaries())`, and reading and compiling those lists takes most of
 * their start. So the build compiles them ahead for Node. Its tables are used while the caller has not looked at the
 * rules, and so cannot have changed them.
 */
import { defaultTables } from '#default-tables';
import { DEFAULT_NAMES, descriptionOf, builtinDictionaries as readBuiltin } from './dictionary/builtin.ts';
import { type Compiled, settingsOf } from './filter/compile.ts';
import { type Dictionary, parseDictionary } from './filter/schema.ts';

/** The fields from which tables are made. */
const COMPILED_FIELDS = ['defaults', 'rules', 'allow'] as const;

/** This holds each unread dictionary's place among the default ones. */
const unread = new WeakMap<Dictionary, number>();

function readOnDemand(name: string, place: number): Dictionary {
  const dictionary = { name, description: descriptionOf(name) } as Dictionary;
  let content: Dictionary | undefined;
  function read(): Dictionary {
    unread.delete(dictionary);
    content ??= readBuiltin([name])[0];
    return content;
  }
  for (const field of COMPILED_FIELDS) {
    const set = (value: unknown) => Object.assign(read(), { [field]: value });
    Object.defineProperty(dictionary, field, { get: () => read()[field], set, enumerable: true, configurable: true });
  }
  unread.set(dictionary, place);
  return dictionary;
}

/**
 * Returns the built-in dictionaries with the given names, or `en` and `zh` if no names are given. Each call returns
 * new copies, which the caller may change. An unknown name throws an error that lists the known ones.
 */
export function builtinDictionaries(names: readonly string[] = DEFAULT_NAMES): Dictionary[] {
  if (!defaultTables || JSON.stringify(names) !== JSON.stringify(DEFAULT_NAMES)) return readBuiltin(names);
  return names.map(readOnDemand);
}

function isUnread(dictionary: Dictionary, place: number): boolean {
  const isOnDemand = (field: string) => Object.getOwnPropertyDescriptor(dictionary, field)?.get !== undefined;
  return unread.get(dictionary) === place && COMPILED_FIELDS.every(isOnDemand);
}

/** Returns the dictionaries as the build compiled them, if they are the default ones and are unchanged. */
export function precompiled(dictionaries: readonly Dictionary[]): Compiled | undefined {
  const base = dictionaries.length === DEFAULT_NAMES.length && dictionaries.every(isUnread) && defaultTables?.();
  if (!base) return undefined;
  const settings = dictionaries.map((dictionary) => {
    const fields = Object.keys(dictionary).filter((field) => !COMPILED_FIELDS.some((each) => each === field));
    const entries = fields.map((field) => [field, dictionary[field as keyof Dictionary]]);
    return settingsOf(parseDictionary({ ...Object.fromEntries(entries), rules: [] }));
  });
  return { dictionaries: settings, base };
}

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

/** For each unread dictionary, this holds its place among the default ones and the getters of its compiled fields. */
const unread = new WeakMap<Dictionary, { place: number; getters: unknown[] }>();

function readOnDemand(name: string, place: number): Dictionary {
  const dictionary = { name, description: descriptionOf(name) } as Dictionary;
  let content: Dictionary | undefined;
  const getters = COMPILED_FIELDS.map((field) => {
    function get() {
      unread.delete(dictionary);
      content ??= readBuiltin([name])[0];
      return content[field];
    }
    function set(this: Dictionary, value: unknown) {
      Object.defineProperty(this, field, { value, writable: true, enumerable: true, configurable: true });
    }
    Object.defineProperty(dictionary, field, { get, set, enumerable: true, configurable: true });
    return get;
  });
  unread.set(dictionary, { place, getters });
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
  const given = unread.get(dictionary);
  const getterOf = (field: string) => Object.getOwnPropertyDescriptor(dictionary, field)?.get;
  return given?.place === place && COMPILED_FIELDS.every((field, index) => getterOf(field) === given.getters[index]);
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

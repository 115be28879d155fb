import { HushgateError } from './errors.ts';
import { compile } from './filter/compile.ts';
import { type Filter, type FilterOptions, openFilter } from './filter/filter.ts';
import { type Dictionary, parseDictionary } from './filter/schema.ts';

export { builtinDictionaries } from './dictionary/builtin.ts';
export { HushgateError } from './errors.ts';
export type {
  Action,
  CheckContext,
  Filter,
  FilterOptions,
  Hit,
  MaskOptions,
  Result,
  RuleAction,
} from './filter/filter.ts';
export type { Dictionary, Rule } from './filter/schema.ts';

/**
 * Validates and compiles dictionaries, and returns a filter for them. Compiling takes time, so create one filter and
 * reuse it. An invalid rule throws a `HushgateError` that names its dictionary and its position.
 */
export function createFilter(dictionaries: readonly Dictionary[], options?: FilterOptions): Filter {
  if (!Array.isArray(dictionaries)) {
    throw new HushgateError('bad_request', 'createFilter takes a list of dictionaries, such as [{ name, rules }]');
  }
  return openFilter(compile(dictionaries.map((dictionary) => parseDictionary(dictionary))), options);
}

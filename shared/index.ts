import { type Moderator, openModerator, type PolicyOptions } from './conduct/moderator.ts';
import { HushgateError } from './errors.ts';
import { compile } from './filter/compile.ts';
import { type Filter, type FilterOptions, openFilter } from './filter/filter.ts';
import { type Dictionary, parseDictionary } from './filter/schema.ts';
import { precompiled } from './precompiled.ts';

export type { RoomRestriction } from './conduct/check.ts';
export type { CheckName } from './conduct/checks/all.ts';
export type { Moderator, ModeratorMessage, ModeratorResult } from './conduct/moderator.ts';
export type { Policy, RoomPolicy } from './conduct/policy.ts';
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
export { builtinDictionaries } from './precompiled.ts';

/**
 * Validates and compiles dictionaries, and returns a filter for them. Compiling takes time, so create one filter and
 * reuse it. An invalid rule throws a `HushgateError` that names its dictionary and its position.
 */
export function createFilter(dictionaries: readonly Dictionary[], options?: FilterOptions): Filter {
  if (!Array.isArray(dictionaries)) {
    throw new HushgateError('bad_request', 'createFilter takes a list of dictionaries, such as [{ name, rules }]');
  }
  const compiled = precompiled(dictionaries) ?? compile(dictionaries.map((dictionary) => parseDictionary(dictionary)));
  return openFilter(compiled, options);
}

/** Options for `createModerator`. */
export interface ModeratorOptions extends PolicyOptions {
  /** The dictionaries whose terms to find, such as those of `builtinDictionaries()`. */
  dictionaries: readonly Dictionary[];
}

/**
 * Returns a moderator, which checks messages against dictionaries and against a policy for conduct. It remembers a
 * little about each sender, so create one and reuse it. A wrong policy throws a `HushgateError` that names the field.
 */
export function createModerator(options: ModeratorOptions): Moderator {
  if (!Array.isArray(options?.dictionaries)) {
    throw new HushgateError(
      'bad_request',
      'createModerator takes { dictionaries, policy }, and dictionaries is a list',
    );
  }
  return openModerator(createFilter(options.dictionaries, options), options);
}

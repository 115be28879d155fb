import { builtinNames, readBuiltinFiles, readBuiltinSubfolder } from '../builtin-files.ts';
import { HushgateError } from '../errors.ts';
import type { Dictionary } from '../filter/schema.ts';
import { parseBuiltin, parseMessages } from './builtin-format.ts';

export { builtinNames };

export const DEFAULT_NAMES = ['en', 'zh'];

function checkName(name: string): void {
  const names = builtinNames();
  if (names.includes(name)) return;
  const message = `no built-in dictionary is named ${JSON.stringify(name)}; use ${names.join(', ')}`;
  throw new HushgateError('bad_request', message);
}

export const descriptionOf = (name: string): string | undefined => readBuiltinFiles(name).get('description')?.trim();

/** Reads the built-in dictionaries with the given names. */
export function builtinDictionaries(names: readonly string[] = DEFAULT_NAMES): Dictionary[] {
  return [...new Set(names)].map((name) => {
    checkName(name);
    return parseBuiltin(name, readBuiltinFiles(name));
  });
}

/** Returns a sample of ordinary chat in a built-in language. It is empty for a dictionary that is not a language. */
export function ordinaryChat(name: string): string[] {
  checkName(name);
  return parseMessages(readBuiltinSubfolder(name, 'chat')?.get('ordinary') ?? '');
}

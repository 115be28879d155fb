// The build copies the files of the built-in dictionaries into a module, so that nothing is read from the disk.
import { LISTS, SUBFOLDERS } from './generated/builtin-texts.ts';

/** Lists the built-in dictionaries in alphabetical order. Each one is a folder of `dictionary/builtin/`. */
export function builtinNames(): string[] {
  return Object.keys(LISTS);
}

/** Returns the text files of a dictionary's folder. The keys are file names without `.txt`. */
export function readBuiltinFiles(name: string): Map<string, string> {
  return new Map(LISTS[name]);
}

/** Does the same for a folder inside a dictionary's folder, such as `chat`. A bundle that never calls this omits them. */
export function readBuiltinSubfolder(name: string, subfolder: string): Map<string, string> | undefined {
  const files = SUBFOLDERS[`${name}/${subfolder}`];
  return files && new Map(files);
}

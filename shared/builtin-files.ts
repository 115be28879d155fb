// This is the only module that reads the files of the built-in dictionaries from the disk.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageFile } from './package-file.ts';

function pathOf(...parts: string[]): string {
  return join(dirname(packageFile('package.json')), 'shared/dictionary/builtin', ...parts);
}

/** Lists the built-in dictionaries in alphabetical order. Each one is a folder of `dictionary/builtin/`. */
export function builtinNames(): string[] {
  const folders = readdirSync(pathOf(), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map(({ name }) => name).sort();
}

export const hasBuiltinFolder = (name: string, subfolder: string): boolean => existsSync(pathOf(name, subfolder));

/** Reads the text files of a dictionary's folder, or of a folder inside it. The keys are file names without `.txt`. */
export function readBuiltinFiles(name: string, subfolder = ''): Map<string, string> {
  const files = readdirSync(pathOf(name, subfolder)).filter((file) => file.endsWith('.txt'));
  return new Map(files.sort().map((file) => [file.slice(0, -4), readFileSync(pathOf(name, subfolder, file), 'utf8')]));
}

/** The filter of the commands that work with no server, and the options that describe it. */
import { parse } from 'node:path';
import type { Command } from 'commander';
import { foundIn } from '../../shared/errors.ts';
import type { Filter } from '../../shared/filter/result.ts';
import type { Dictionary } from '../../shared/filter/schema.ts';
import { loadConfig } from '../../shared/settings/config.ts';
import { filterOptionsOf } from '../moderation/filter-options.ts';
import { withSettings } from './options.ts';
import { type WordListOptions, withWordListOptions } from './word-list.ts';

export interface LocalFilterOptions extends WordListOptions {
  dict?: string[];
  skipLinks?: string;
}

export function withLocalFilterOptions(command: Command): Command {
  command.option(
    '--dict <file>',
    'a word list to use in place of the built-in dictionaries; repeat for more',
    (file: string, earlier: string[] = []) => [...earlier, file],
  );
  return withSettings(withWordListOptions(command), ['skipLinks']);
}

async function loadDictionaries({
  dict: files,
  encoding,
  separator,
  format,
}: LocalFilterOptions): Promise<Dictionary[]> {
  if (!files) return (await import('../../shared/dictionary/builtin.ts')).builtinDictionaries();
  const { readFileSource } = await import('../dictionaries/sources/file.ts');
  const dictionaries: Dictionary[] = [];
  for (const file of new Set(files)) {
    const stem = parse(file).name;
    const name = dictionaries.some((earlier) => earlier.name === stem) ? file.slice(-200) : stem;
    const { dictionary, warnings } = await readFileSource(file, { name, encoding, separator, format }).catch(
      foundIn(file),
    );
    if (dictionary.rules.length === 0) warnings.push('there are no rules in it');
    for (const warning of warnings) console.error(`warning: ${file}: ${warning}`);
    dictionaries.push(dictionary);
  }
  return dictionaries;
}

export async function openLocalFilter(options: LocalFilterOptions): Promise<Filter> {
  const [{ compile }, { openFilter }] = await Promise.all([
    import('../../shared/filter/compile.ts'),
    import('../../shared/filter/filter.ts'),
  ]);
  const filterOptions = filterOptionsOf(loadConfig(options));
  return openFilter(compile(await loadDictionaries(options)), filterOptions);
}

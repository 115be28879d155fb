import { once } from 'node:events';
import { parse } from 'node:path';
import { createInterface } from 'node:readline';
import { Command } from 'commander';
import { foundIn } from '../../shared/errors.ts';
import type { Dictionary } from '../../shared/filter/schema.ts';
import { withSettings } from './options.ts';
import { type WordListOptions, withWordListOptions } from './word-list.ts';

interface CheckOptions extends WordListOptions {
  dict?: string[];
  json?: boolean;
  room?: string;
  maskStyle?: string;
  maskChar?: string;
  maskText?: string;
  skipLinks?: string;
}

async function loadDictionaries({ dict: files, encoding, separator, format }: CheckOptions): Promise<Dictionary[]> {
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

export function checkCommand(): Command {
  const command = new Command('check')
    .description('mask TEXT, or each line of standard input, with no server')
    .argument('[text...]', 'the message')
    .option(
      '--dict <file>',
      'a word list to use in place of the built-in dictionaries; repeat for more',
      (file: string, earlier: string[] = []) => [...earlier, file],
    )
    .option('--json', 'print each result as a line of JSON, with its action and hits')
    .option('--room <name>', 'the room, for dictionaries that apply only in some');
  withWordListOptions(command);
  withSettings(command, ['maskStyle', 'maskChar', 'maskText', 'skipLinks']);

  return command.action(async (words: string[], options: CheckOptions) => {
    const [{ loadConfig }, { compile }, { openFilter }] = await Promise.all([
      import('../../shared/settings/config.ts'),
      import('../../shared/filter/compile.ts'),
      import('../../shared/filter/filter.ts'),
    ]);
    const { maskStyle: style, maskChar: char, maskText: text, skipLinks } = loadConfig(options);
    const mask = style === 'fixed' ? { style, text } : { style, char };
    const filter = openFilter(compile(await loadDictionaries(options)), { mask, skipLinks });

    // A reader such as `head` may close the pipe early, which is not an error.
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
      process.exit(0);
    });
    const messages =
      words.length > 0 ? [words.join(' ')] : createInterface({ input: process.stdin, crlfDelay: Infinity });
    for await (const message of messages) {
      const result = filter.check(message, { room: options.room });
      const line = options.json ? JSON.stringify(result) : result.text;
      if (!process.stdout.write(`${line}\n`)) await once(process.stdout, 'drain');
    }
  });
}

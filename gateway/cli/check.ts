import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { Command } from 'commander';
import { type LocalFilterOptions, openLocalFilter, withLocalFilterOptions } from './local-filter.ts';
import { withSettings } from './options.ts';

interface CheckOptions extends LocalFilterOptions {
  json?: boolean;
  room?: string;
  maskStyle?: string;
  maskChar?: string;
  maskText?: string;
}

export function checkCommand(): Command {
  const command = new Command('check')
    .description('mask TEXT, or each line of standard input, with no server')
    .argument('[text...]', 'the message')
    .option('--json', 'print each result as a line of JSON, with its action and hits')
    .option('--room <name>', 'the room, for dictionaries that apply only in some');
  withLocalFilterOptions(command);
  withSettings(command, ['maskStyle', 'maskChar', 'maskText']);

  return command.action(async (words: string[], options: CheckOptions) => {
    const filter = await openLocalFilter(options);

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

import { Command } from 'commander';
import { wholeNumber } from '../dict/options.ts';
import { type LocalFilterOptions, openLocalFilter, withLocalFilterOptions } from '../local-filter.ts';
import { type MessageOptions, readMessageFile, withMessageOptions } from '../message-file.ts';
import { ProgressBar } from '../progress-bar.ts';
import { number, printJson, printWarnings } from '../terminal.ts';
import { printReport } from './report.ts';

interface ReplayOptions extends LocalFilterOptions, MessageOptions {
  policy: string;
  limit: number;
  json?: boolean;
}

const DRAW_EVERY_MESSAGES = 5000;

export function replayCommand(): Command {
  const command = new Command('replay')
    .description('show what a policy would have done to a chat log, with no server')
    .argument('<log>', 'JSON lines or CSV with time, user, room and text; - for standard input')
    .option('--policy <policy>', 'a preset or a file', 'community')
    .option('--limit <count>', 'most examples for each check', wholeNumber('--limit', 0, 100_000), 5)
    .option('--json', 'print the report as JSON');

  return withMessageOptions(withLocalFilterOptions(command), { hasTimes: true }).action(
    async (log: string, options: ReplayOptions) => {
      const [{ readPolicy }, { Replay }, { warningsAbout }] = await Promise.all([
        import('./policy-file.ts'),
        import('../../policy/replay.ts'),
        import('../../policy/warnings.ts'),
      ]);
      const policy = await readPolicy(options.policy);
      printWarnings(warningsAbout(policy));
      const filter = await openLocalFilter(options);
      const messages = await readMessageFile(log, options, {
        needs: ['time'],
        takes: ['user', 'room', 'roles', 'joined'],
      });
      const anonymous = messages.filter(({ user }) => user === undefined).length;
      if (anonymous > 0)
        printWarnings([`${log}: ${number(anonymous)} of the messages have no user, and skip the checks that need one`]);

      // Logs are often merged from several servers, or exported with the newest first.
      if (messages.length > 1 && messages[0].time > messages[messages.length - 1].time) messages.reverse();
      messages.sort((a, b) => a.time - b.time);
      const replay = new Replay({ filter, policy, examples: options.limit, showsUsers: true });
      const bar = new ProgressBar();
      for (const [index, { time, joined, ...message }] of messages.entries()) {
        if (index % DRAW_EVERY_MESSAGES === 0)
          bar.draw('Replaying', index / messages.length, `${number(index)} of ${number(messages.length)}`);
        replay.add({ ...message, at: time, joinedAt: joined });
      }
      bar.finish();
      (options.json ? printJson : printReport)(replay.report());
    },
  );
}

/** What the subcommands of `hushgate review` share. */
import { Argument, type Command, Option } from 'commander';
import { pathSegmentOf } from '../../../shared/names.ts';
import { type Api, type ApiOptions, openApi, withApiOptions } from '../api.ts';
import { printJson } from '../terminal.ts';

export type Options = Record<string, string | undefined>;

/** What a subcommand gets: the API, its arguments, and its own options. */
export interface Call {
  api: Api;
  args: string[];
  options: Options;
  /** Prints an answer as JSON with `--json`, and in words otherwise. */
  show<Answer>(answer: Answer, inWords: (answer: Answer) => void): void;
}

export type AddSubcommand = (usage: string, description: string, run: (call: Call) => Promise<void>) => Command;

export const subcommandsOf =
  (parent: Command): AddSubcommand =>
  (usage, description, run) => {
    const command = parent.command(usage).description(description).option('--json', 'print the answer as JSON');
    return withApiOptions(command).action(() => {
      const { url, token, dataDir, json, ...options } = command.opts<ApiOptions & Options>();
      const show: Call['show'] = (answer, inWords) => (json ? printJson(answer) : inWords(answer));
      return run({ api: openApi({ url, token, dataDir }), args: command.args, options, show });
    });
  };

export const pathOf = (resource: string, name: string): string => `/v1/${resource}/${pathSegmentOf(name)}`;

export const withDecision = (command: Command, senders: string): Command =>
  command
    .addArgument(new Argument('<decision>').choices(['confirm', 'dismiss', 'remove']))
    .option('--note <text>', 'why, for the audit log')
    .addOption(new Option('--mute <time>', `also mute ${senders}, as in 10m`).conflicts('ban'))
    .option('--ban <time>', `also ban ${senders}, as in 7d`);

export const sanctionOf = ({ mute, ban }: Options) =>
  ban ? { kind: 'ban', duration: ban } : mute ? { kind: 'mute', duration: mute } : undefined;

export const withFilters = (command: Command): Command =>
  command
    .option('--user <name>', 'only of this sender')
    .option('--room <name>', 'only in this room')
    .option('--category <name>', 'only with a hit in this category')
    .option('--min-severity <1-3>', 'only this severe or worse')
    .option('--held', 'only held messages')
    .option('--search <text>', 'only with this in their text')
    .option('--user-part <text>', "only with this in their sender's name")
    .option('--room-glob <glob>', 'only in these rooms, as in "trade-*"');

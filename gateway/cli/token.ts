import { Command, Option } from 'commander';
import { HushgateError } from '../../shared/errors.ts';
import { loadConfig } from '../../shared/settings/config.ts';
import { duration } from '../../shared/settings/setting.ts';
import { loadSecrets } from '../access/secrets.ts';
import { ROLES, type Role, signToken } from '../access/tokens.ts';
import { withSettings } from './options.ts';

interface TokenOptions {
  role: Role;
  sub: string;
  ttl: string;
  room?: string[];
  chatRole?: string[];
  joinedAt?: number;
  dataDir?: string;
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function readTime(text: string): number {
  const time = /^\d+$/.test(text) ? Number(text) : Date.parse(text);
  if (Number.isFinite(time)) return time;
  throw new HushgateError('bad_request', `--joined-at must be a date such as 2026-01-31, not ${JSON.stringify(text)}`);
}

export function tokenCommand(): Command {
  const command = new Command('token')
    .description('print a signed token')
    .addOption(new Option('--role <role>', 'what the token may do').choices(ROLES).makeOptionMandatory())
    .requiredOption('--sub <name>', 'who it is for')
    .option('--ttl <time>', 'how long it lasts', '30d')
    .option(
      '--room <glob>',
      'a room that a player may use, or that a moderator is limited to; repeat for more',
      collect,
    )
    .option(
      '--chat-role <name>',
      "a player's role in the chat, for a dictionary's exempt list; repeat for more",
      collect,
    )
    .option('--joined-at <time>', 'when a player joined the community, as a date or in milliseconds', readTime);
  return withSettings(command, ['dataDir', 'secret', 'playerSecret']).action(async (options: TokenOptions) => {
    const { role, sub, ttl, room: rooms, chatRole: roles, joinedAt } = options;
    // A number with no unit means seconds here. In settings it means milliseconds, which is too short for a token.
    const ttlMs = duration.read(/^\d+$/.test(ttl) ? `${ttl}s` : ttl);
    if (ttlMs === undefined) throw new HushgateError('bad_request', `--ttl must be ${duration.expected}, not "${ttl}"`);
    if (role !== 'player' && (roles || (rooms && role !== 'moderator'))) {
      throw new HushgateError(
        'bad_request',
        `--room and --chat-role are for players, and --room for moderators too; they would not limit a ${role} token`,
      );
    }
    if (role !== 'player' && joinedAt !== undefined)
      throw new HushgateError('bad_request', '--joined-at is for players');
    const grant = role === 'moderator' ? { role, sub, limitedTo: rooms } : { role, sub, rooms, roles, joinedAt };
    console.log(await signToken(grant, ttlMs, loadSecrets(loadConfig(options))));
  });
}

export function playerSecretCommand(): Command {
  const command = new Command('player-secret').description(
    'print the secret with which a chat back end signs player tokens',
  );
  return withSettings(command, ['dataDir', 'secret']).action((options: { dataDir?: string }) => {
    console.log(loadSecrets(loadConfig(options)).player[0]);
  });
}

import { Command } from 'commander';
import type { Restriction } from '../../../shared/dictionary/store/layout.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { pathSegmentOf } from '../../../shared/names.ts';
import type { RestrictionList } from '../../policy/api.ts';
import { openApi } from '../api.ts';
import { type DictOptions, subcommand } from '../dict/options.ts';
import { ageOf, print, printJson, printTable, timeOf } from '../terminal.ts';

interface RestrictOptions extends DictOptions {
  for: string;
  interval?: string;
  reason?: string;
}

const pathOf = (room: string, kind: string) => `/v1/rooms/${pathSegmentOf(room)}/${kind}`;
/** A number with no unit means seconds here, since nobody restricts a room for milliseconds. */
const withUnit = (time: string) => (/^\d+$/.test(time) ? `${time}s` : time);
const stateOf = ({ intervalMs }: Restriction) =>
  intervalMs ? `slowed to one message in ${ageOf(intervalMs)}` : 'locked';

function restrictCommand(kind: Restriction['kind'], description: string): Command {
  return subcommand(kind, description)
    .argument('<room>')
    .option('--for <time>', 'how long it lasts', withUnit, '15m')
    .option('--reason <text>', 'a note for other moderators')
    .action(async (room: string, options: RestrictOptions) => {
      const json = { duration: options.for, interval: options.interval, reason: options.reason };
      const restriction = await openApi(options).json<Restriction>('PUT', pathOf(room, kind), { json });
      if (options.json) printJson(restriction);
      else print(`${room} is ${stateOf(restriction)} until ${timeOf(restriction.until)}.`);
    });
}

function liftCommand(): Command {
  return subcommand('lift', "end a room's lock and slow mode")
    .argument('<room>')
    .action(async (room: string, options: DictOptions) => {
      const api = openApi(options);
      const { restrictions } = await api.json<RestrictionList>('GET', '/v1/restrictions');
      const lifted = restrictions.filter((each) => each.room === room);
      if (lifted.length === 0)
        throw new HushgateError('not_found', `${JSON.stringify(room)} is neither locked nor slowed`);
      for (const { kind } of lifted) await api.json('DELETE', pathOf(room, kind));
      if (options.json) printJson({ lifted });
      else print(`${room} is open again.`);
    });
}

function listCommand(): Command {
  return subcommand('list', 'list the rooms that are locked or slowed').action(async (options: DictOptions) => {
    const answer = await openApi(options).json<RestrictionList>('GET', '/v1/restrictions');
    if (options.json) return printJson(answer);
    if (answer.restrictions.length === 0) return print('No room is locked or slowed.');
    printTable(
      ['ROOM', 'STATE', 'UNTIL', 'BY', 'REASON'],
      answer.restrictions.map((each) => [each.room, stateOf(each), timeOf(each.until), each.by, each.reason ?? '']),
    );
  });
}

export function roomCommand(): Command {
  const slow = restrictCommand('slow', 'make senders wait between their messages');
  return new Command('room')
    .description('lock or slow a room for a time')
    .addCommand(restrictCommand('lock', 'let only exempt and established senders write'))
    .addCommand(slow.option('--interval <time>', "the least time between one sender's messages", withUnit, '10s'))
    .addCommand(liftCommand())
    .addCommand(listCommand());
}

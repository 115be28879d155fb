import { pipeline } from 'node:stream/promises';
import { Command, Option } from 'commander';
import { HushgateError } from '../../../shared/errors.ts';
import type * as review from '../../../shared/queue/api.ts';
import { counted, print, timeOf } from '../terminal.ts';
import { addIncidentCommands } from './incidents.ts';
import { caseLine, decidedLines, printCase, sanctionLine } from './output.ts';
import { type Call, pathOf, sanctionOf, subcommandsOf, withDecision, withFilters } from './subcommand.ts';

export function reviewCommand(): Command {
  const parent = new Command('review').description(
    'work the review queue: incidents, cases, sanctions and the audit log',
  );

  const add = subcommandsOf(parent);

  addIncidentCommands(add);
  withFilters(add('list', 'list cases, in the order of the queue', list))
    .addOption(new Option('--state <state>', 'which cases').choices(['waiting', 'claimed', 'decided']))
    .option('--limit <count>', 'cases on a page (default: 50)')
    .option('--after <place>', 'where the last page ended');
  add('show <id>', "show a case with its context and its sender's record", async ({ api, args, show }) =>
    show(await api.json<review.CaseDetail>('GET', pathOf('cases', args[0])), printCase),
  );
  withFilters(add('claim', 'claim the first waiting case, and show it with its lease', claim));
  withDecision(add('decide <id>', 'confirm, dismiss or remove a case', decide), 'the sender')
    .option('--lease <lease>', 'the lease from "claim"; without it, the case is claimed first')
    .addOption(
      new Option('--also <what>', 'decide alike every waiting case of this user, or with this text').choices([
        'user',
        'text',
      ]),
    )
    .option('--only-room <name>', 'with --also: only the cases in this room')
    .option('--allow <phrase>', 'with dismiss: propose an allow phrase');
  for (const kind of ['mute', 'shadow', 'ban'] as const) {
    add(`${kind} <user> <time>`, `${kind} a user on every gateway, for a time such as 10m or 7d`, (call) =>
      impose(kind, call),
    ).option('--reason <text>', 'why, for the audit log and the user');
  }
  add('warn <user>', 'warn a user', (call) => impose('warn', call)).option('--reason <text>', 'what the user is told');
  add('pending-bans', 'list the bans that strikes have led to, which wait for a moderator', pendingBans);
  add('confirm-ban <user> [time]', 'confirm such a ban', async ({ api, args: [user, duration], options, show }) => {
    const json = { duration, reason: options.reason };
    const ban = await api.json<review.Sanction>('POST', `${pathOf('pending-bans', user)}/confirm`, { json });
    show(ban, () => print(sanctionLine(ban)));
  }).option('--reason <text>', 'why, for the audit log and the user');
  add('refuse-ban <user>', 'refuse such a ban', async ({ api, args: [user], show }) => {
    await api.json('DELETE', pathOf('pending-bans', user));
    show({ user }, () => print(`${user} will not be banned.`));
  });
  add('lift <user>', "lift a user's sanctions", async ({ api, args: [user], show }) => {
    await api.json('DELETE', pathOf('sanctions', user));
    show({ user }, () => print(`Lifted the sanctions on ${user}.`));
  });
  add('sanctions', 'list the sanctions in force', sanctions);
  add('export', 'write the audit log to standard output, oldest first', exportLog)
    .addOption(new Option('--format <format>', 'JSON Lines or CSV').choices(['jsonl', 'csv']).default('jsonl'))
    .option('--user <name>', 'only entries about this user')
    .option('--by <name>', 'only entries by this moderator')
    .option('--from <date>', 'no entries before this time')
    .option('--to <date>', 'no entries after this time');
  add('erase <user>', "delete a user's cases and messages for good", erase).option('--yes', 'go ahead');
  add('prune', "delete old cases without deciding them, to free Redis's memory; held messages stay", prune)
    .requiredOption('--older-than <time>', 'only cases that were opened or decided this long ago, as in 7d')
    .addOption(new Option('--state <state>', 'only these cases').choices(['waiting', 'decided']))
    .option('--max-severity <1-3>', 'keep the waiting cases that are more severe')
    .option('--yes', 'go ahead');
  return parent;
}

async function list({ api, options, show }: Call): Promise<void> {
  const [page, queue] = await Promise.all([
    api.json<review.CasePage>('GET', '/v1/cases', { query: options }),
    api.json<review.QueueSummary>('GET', '/v1/cases/summary'),
  ]);
  show(page, ({ cases, next }) =>
    print(
      ...cases.map(caseLine),
      next !== null && `More with --after ${next}`,
      `${queue.waiting} waiting (${queue.held} held), ${queue.claimed} claimed, ${queue.decided} decided.`,
    ),
  );
}

async function claim({ api, options, show }: Call): Promise<void> {
  const claimed = await api.json<review.Claim | undefined>('POST', '/v1/cases/claim', { json: options });
  if (!claimed) return show(null, () => print('No case waits.'));
  show(claimed, () => {
    printCase(claimed.case);
    const command = `hushgate review decide ${claimed.case.id} confirm|dismiss|remove --lease ${claimed.lease}`;
    print('', `Within ${Math.round(claimed.leaseMs / 1000)} s: ${command}`);
  });
}

async function decide({ api, args: [id, decision], options, show }: Call): Promise<void> {
  const { note, also, onlyRoom, allow } = options;
  const path = pathOf('cases', id);
  const lease = options.lease ?? (await api.json<review.Claim>('POST', `${path}/claim`)).lease;
  const filter = onlyRoom === undefined ? undefined : { room: onlyRoom };
  const json = {
    lease,
    decision,
    note,
    also,
    filter,
    sanction: sanctionOf(options),
    allow: allow === undefined ? undefined : { phrase: allow },
  };
  try {
    const answer = await api.json<review.DecisionAnswer>('POST', `${path}/decision`, { json });
    // Scripts may compare this command's output, so they get only its first line.
    show(answer, () => print(...decidedLines(decision, answer).slice(0, process.stdout.isTTY ? undefined : 1)));
  } catch (error) {
    // The case is released so that a corrected command can claim it. If that fails too, the lease ends by itself.
    if (!options.lease) await api.json('POST', `${path}/release`, { json: { lease } }).catch(() => {});
    throw error;
  }
}

async function impose(kind: review.SanctionKind, { api, args: [user, duration], options, show }: Call): Promise<void> {
  const json = { kind, duration, reason: options.reason };
  const sanction = await api.json<review.Sanction>('PUT', pathOf('sanctions', user), { json });
  show(sanction, () => print(sanctionLine(sanction)));
}

async function sanctions({ api, show }: Call): Promise<void> {
  const all: review.Sanction[] = [];
  let after: string | undefined;
  do {
    const page = await api.json<review.SanctionPage>('GET', '/v1/sanctions', { query: { limit: 200, after } });
    all.push(...page.sanctions);
    after = page.next ?? undefined;
  } while (after);
  show({ sanctions: all }, () => {
    for (const sanction of all) print(sanctionLine(sanction));
    if (all.length === 0) print('Nobody is muted or banned.');
  });
}

async function pendingBans({ api, show }: Call): Promise<void> {
  show(await api.json<review.PendingBanList>('GET', '/v1/pending-bans'), ({ bans }) => {
    for (const { user, points, at, caseId } of bans)
      print(`${user}: ${points} points at ${timeOf(at)}, case ${caseId}`);
    if (bans.length === 0) print('No ban waits.');
  });
}

async function exportLog({ api, options }: Call): Promise<void> {
  const { body } = await api.fetch('GET', '/v1/audit/export', { query: options });
  await pipeline(body ?? [], process.stdout).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw new HushgateError('unavailable', 'the export was cut short; run it again');
  });
}

async function erase({ api, args: [user], options, show }: Call): Promise<void> {
  if (!options.yes) throw new HushgateError('bad_request', 'an erasure cannot be undone; add --yes to go ahead');
  show(await api.json<review.Erasure>('DELETE', pathOf('users', user)), ({ cases, auditEntries }) =>
    print(`Erased ${counted(cases, 'case')} and ${counted(auditEntries, 'decision')} of ${user}.`),
  );
}

async function prune({ api, options: { yes, ...json }, show }: Call): Promise<void> {
  if (!yes) throw new HushgateError('bad_request', 'deleting cases cannot be undone; add --yes to go ahead');
  show(await api.json<review.PruneAnswer>('POST', '/v1/cases/prune', { json }), ({ waiting, decided }) =>
    print(`Deleted ${counted(waiting, 'waiting case')} and ${counted(decided, 'decided case')}.`),
  );
}

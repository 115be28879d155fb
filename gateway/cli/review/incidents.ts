/** The subcommands for incidents, bulk decisions and undo. */
import { Option } from 'commander';
import { HushgateError } from '../../../shared/errors.ts';
import type * as review from '../../../shared/queue/api.ts';
import { counted, number, print, printTable, timeOf } from '../terminal.ts';
import { decidedLines, messageLine, printCase, shortened } from './output.ts';
import { type AddSubcommand, type Call, pathOf, sanctionOf, withDecision, withFilters } from './subcommand.ts';

/** A detail prints this many rows of each list. `--json` has them all. */
const ROWS = 15;

export function addIncidentCommands(add: AddSubcommand): void {
  add('inbox', 'list the incidents, which are what needs a person, the most urgent first', inbox)
    .addOption(new Option('--kind <kind>', 'only these').choices(['wave', 'held', 'report', 'sender', 'appeal']))
    .option('--limit <count>', 'incidents on a page (default: 50)')
    .option('--after <place>', 'where the last page ended');
  add('incident <id>', 'show an incident with its variants, senders, rooms and reports', async ({ api, args, show }) =>
    show(await api.json<review.IncidentDetail>('GET', pathOf('incidents', args[0])), printIncident),
  );
  withDecision(add('resolve <id>', 'decide every case of an incident', resolve), 'every sender')
    .option('--except <names...>', 'leave out these cases, senders or variants')
    .option('--except-room <names...>', 'leave out these rooms')
    .option('--yes', 'go ahead; without it, the command only says what it would do');
  withFilters(
    withDecision(add('decide-all', 'decide every waiting case under a filter', decideAll), 'every sender'),
  ).option('--yes', 'go ahead; without it, the command only says what it would do');
  add('undo [value]', 'take a decision back; by default, your latest one', undo);
}

const roomsOf = (rooms: review.Incident['rooms']): string =>
  rooms.map(({ room, cases }) => `${room ?? 'no room'} (${number(cases)})`).join(', ');

async function inbox({ api, options, show }: Call): Promise<void> {
  const [page, summary] = await Promise.all([
    api.json<review.IncidentPage>('GET', '/v1/incidents', { query: options }),
    api.json<review.IncidentSummary>('GET', '/v1/incidents/summary'),
  ]);
  show(page, ({ incidents, next }) => {
    const rows = incidents.map(({ id, kind, urgent, cases, users, claimedBy, worst }) => [
      id,
      `${kind}${urgent ? ' !' : ''}`,
      number(cases),
      number(users),
      `${claimedBy ? `[${claimedBy} has it] ` : ''}${messageLine(worst, 50)}`,
    ]);
    if (rows.length > 0) printTable(['INCIDENT', 'KIND', 'CASES', 'SENDERS', 'WORST MESSAGE'], rows);
    print(
      next !== null && `More with --after ${next}`,
      summary.open === 0
        ? 'Nothing needs a moderator.'
        : `${counted(summary.open, 'incident')}, ${summary.urgent} urgent (!). See one with: hushgate review incident ID`,
    );
  });
}

function printIncident(incident: review.IncidentDetail): void {
  const { id, kind, cases, users, variants, senders, messages, reported, heldUntil } = incident;
  const rows = <Item>(title: string, items: Item[], lineOf: (item: Item) => string) =>
    items.length === 0
      ? []
      : ['', title, ...items.slice(0, ROWS).map((item) => `  ${lineOf(item)}`), items.length > ROWS && '  …'];
  print(
    `${id}: ${kind}, ${counted(cases, 'case')} from ${counted(users, 'sender')}, in ${roomsOf(incident.rooms)}`,
    `From ${timeOf(incident.firstAt)} to ${timeOf(incident.lastAt)}${heldUntil ? `, held until ${timeOf(heldUntil)}` : ''}`,
    kind === 'appeal' && 'To lift the sanctions, dismiss it. To keep them, confirm it.',
    ...(kind === 'wave'
      ? [
          ...rows('Variants', variants, (each) => `${each.variant}  ${each.cases}x  ${shortened(each.example.text)}`),
          ...rows('Senders', senders, (each) => `${each.user}  ${each.cases}x`),
        ]
      : rows('Messages', cases > 1 ? messages : [], (each) => `${each.id}  ${messageLine(each)}`)),
    ...rows('Reports', reported, (each) => `${each.reporter} (weight ${each.weight}): ${each.reason ?? 'no reason'}`),
    '',
  );
  printCase(incident.worst);
}

function printPreview(decision: string, { cases, users, held, rooms, worst }: review.BulkPreview): void {
  if (!worst) print('No waiting case is covered.');
  else
    print(
      `This would ${decision} ${counted(cases, 'case')} from ${counted(users, 'sender')}, in ${roomsOf(rooms)}.`,
      decision === 'dismiss' &&
        `Their rooms would see them unmasked, and ${counted(held, 'held message')} would be delivered.`,
      `The worst is from ${messageLine(worst)}`,
      'Nothing has changed. Add --yes to go ahead.',
    );
}

async function resolve({ api, args: [id, decision], options, show }: Call): Promise<void> {
  const path = pathOf('incidents', id);
  const { except: names, exceptRoom: rooms, note } = options;
  const except = { cases: names, users: names, variants: names, rooms };
  const { lease } = await api.json<review.IncidentClaim>('POST', `${path}/claim`);
  const json = { lease, decision, note, except, sanction: sanctionOf(options) };
  // If the release fails, the lease lapses by itself.
  const release = () => api.json('POST', `${path}/release`, { json: { lease } }).catch(() => {});
  try {
    if (options.yes) {
      const answer = await api.json<review.BulkAnswer>('POST', `${path}/decision`, { json });
      return show(answer, () => print(...decidedLines(decision, answer)));
    }
    show(await api.json<review.BulkPreview>('POST', `${path}/preview`, { json }), (each) =>
      printPreview(decision, each),
    );
    await release();
  } catch (error) {
    await release();
    throw error;
  }
}

async function decideAll({ api, args: [decision], options, show }: Call): Promise<void> {
  const { note, mute: _mute, ban: _ban, yes, ...filter } = options;
  if (!yes) {
    const preview = await api.json<review.BulkPreview>('POST', '/v1/cases/decisions/preview', { json: { filter } });
    return show(preview, () => printPreview(decision, preview));
  }
  const json = { filter, decision, note, sanction: sanctionOf(options) };
  const answer = await api.json<review.BulkAnswer>('POST', '/v1/cases/decisions', { json });
  show(answer, () => print(...decidedLines(decision, answer)));
}

async function undo({ api, args: [given], show }: Call): Promise<void> {
  const value = given ?? (await api.json<review.PastDecisionList>('GET', '/v1/undo')).decisions[0]?.undo;
  if (!value) throw new HushgateError('not_found', 'you have made no decision in the last day that could be undone');
  show(await api.json<review.UndoAnswer>('POST', '/v1/undo', { json: { undo: value } }), ({ reopened, lifted }) =>
    print(`Undone: reopened ${counted(reopened, 'case')} and lifted ${counted(lifted, 'sanction')}.`),
  );
}

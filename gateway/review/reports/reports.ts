/** Takes reports. All reports of one message go to one case, which is the message's own case while that is undecided. */
import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError } from '../../../shared/errors.ts';
import type { Case, ContextCaseRequest, OpenedCase, Report, ReportRequest } from '../../../shared/queue/api.ts';
import type { ContextRow } from '../../../shared/queue/case.ts';
import { caseHitsOf } from '../../../shared/queue/case-hits.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import { ALL_ROOMS, type RoomScope } from '../../access/room-scope.ts';
import { caseIdsOf, type OpeningParts, openCase } from '../cases/open.ts';
import { readCases, requireInScope } from '../cases/read.ts';
import { listCases } from '../cases/search.ts';
import type { FleetMemory, FoundMessage } from '../memory/fleet-memory.ts';
import type { RememberedMessage } from '../memory/message-memory.ts';
import { countTowardsLimit, MODERATOR_WEIGHT, REPORT_WINDOW_MS, weightOf } from './reporters.ts';

export interface ReportParts extends OpeningParts {
  fleetMemory: FleetMemory;
  reportLimit: number;
}

type NewReport = Pick<Report, 'reporter' | 'reason' | 'weight'>;

/** A message's own case may still be in a journal when the message is reported. */
const SHIPPING_WAIT_MS = 2000;
const SHIPPING_POLL_MS = 25;

const addScript = queueScript<0 | 1>('add-report');

const neverDelivered = () => new HushgateError('not_found', 'this message was never delivered');

export async function takeReport(parts: ReportParts, request: ReportRequest): Promise<OpenedCase> {
  const { redis, reportLimit } = parts;
  const { reporter, room, messageId, reason, user, text } = request;
  // Reports that are refused count too, because looking for a message is work for every gateway.
  if (!(await countTowardsLimit(redis, `report:${reporter}`, reportLimit, REPORT_WINDOW_MS)))
    throw new HushgateError('rate_limited', `one reporter may send ${reportLimit} reports in ten minutes`);
  const found =
    (await parts.fleetMemory.find(room, messageId)) ??
    foundInCase((await listCases(redis, { state: 'waiting', room, messageId, limit: 1 }, ALL_ROOMS)).cases[0]) ??
    (user !== undefined && text !== undefined
      ? await forgotten(parts, { messageId, user, room, text, at: Date.now(), published: false }, [])
      : undefined);
  if (!found) {
    const where = `${JSON.stringify(messageId)} in ${JSON.stringify(room)}`;
    throw new HushgateError(
      'not_found',
      `no gateway remembers a message ${where}; a server can give "user" and "text"`,
    );
  }
  return addReport(parts, found, { reporter, reason, weight: await weightOf(redis, reporter) });
}

/** Opens a case for a message that a moderator saw as another case's context. It counts as that moderator's report. */
export async function openFromContext(
  parts: ReportParts,
  id: string,
  { index, reason }: ContextCaseRequest,
  { by, scope }: { by: string; scope: RoomScope },
): Promise<OpenedCase> {
  const { case: shown, context } = await requireInScope(parts.redis, id, scope);
  const { room, published } = shown;
  if (index >= context.length || room === null)
    throw new HushgateError('not_found', `this case has ${context.length} messages as context, counted from 0`);
  const [user, text, at, knownId] = context[index];
  // Version 0.1.0 stored context without ids, so such a message can be judged but not retracted.
  const message = { messageId: knownId ?? `context-${at}`, user, room, text, at, published: published && !!knownId };
  const remembered = knownId === undefined ? undefined : await parts.fleetMemory.find(room, knownId);
  const earlier: ContextRow[] = context.slice(0, index);
  const found = remembered?.message.user === user ? remembered : await forgotten(parts, message, earlier);
  return addReport(parts, found, { reporter: by, reason, weight: MODERATOR_WEIGHT });
}

/**
 * Masks a message that no gateway remembers. Its own case knows how it was masked, and otherwise the filter runs again.
 * The action stays unknown, because the dictionaries may have changed since the message was sent.
 */
async function forgotten(parts: ReportParts, message: RememberedMessage, context: ContextRow[]): Promise<FoundMessage> {
  const { text, room } = message;
  const [known] = await readCases(parts.redis, caseIdsOf(message));
  if (known) return { message: { ...message, masked: known.masked, hitsJson: JSON.stringify(known.hits) }, context };
  const verdict = await parts.check({ text, room });
  const hitsJson = JSON.stringify(caseHitsOf(text, verdict).kept);
  return { message: { ...message, masked: verdict.text, hitsJson }, context };
}

function foundInCase(found: Case | undefined): FoundMessage | undefined {
  if (!found || found.room === null) return undefined;
  return { message: { ...found, room: found.room, hitsJson: JSON.stringify(found.hits) }, context: [] };
}

async function addReport(parts: ReportParts, { message, context }: FoundMessage, report: NewReport) {
  const add = (id: string) =>
    addScript(parts.redis, [
      id,
      report.reporter,
      report.weight.toFixed(2),
      JSON.stringify({ ...report, at: Date.now() }),
      Date.now(),
    ]);
  if (message.action === 'block') throw neverDelivered();
  const cases = await casesAbout(parts, message);
  for (const { id, state } of cases) if (state !== 'decided' && (await add(id))) return { caseId: id };
  // A report changes nothing about a message that is gone, or that a person has judged as reported.
  const final = cases.find(({ kind, outcome }) => kind === 'report' || outcome?.decision === 'remove');
  if (final) return { caseId: final.id };
  if (message.action === 'hold' && cases[0]?.outcome?.decision !== 'dismiss') throw neverDelivered();
  const caseId = await openCase(parts, 'report', message, context);
  await add(caseId);
  return { caseId };
}

async function casesAbout({ redis }: ReportParts, message: RememberedMessage): Promise<Case[]> {
  const ids = caseIdsOf(message);
  const giveUpAt = message.hasCase ? Math.min(message.at, Date.now()) + SHIPPING_WAIT_MS : 0;
  for (;;) {
    const cases = await readCases(redis, ids);
    if (cases.length > 0 || Date.now() >= giveUpAt) return cases;
    await sleep(SHIPPING_POLL_MS);
  }
}

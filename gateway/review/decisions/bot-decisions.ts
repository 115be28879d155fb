/** Carries out what plain BullMQ workers return from their processors. */
import { z } from 'zod';
import { parseJson } from '../../../shared/fields.ts';
import {
  type Case,
  DECISIONS,
  MAX_NOTE_LENGTH,
  type Outcome,
  sanctionRequestSchema,
} from '../../../shared/queue/api.ts';
import { CLOSED_BELOW } from '../../../shared/queue/case.ts';
import { imposeStep, sanctionFrom } from '../../../shared/queue/sanctions.ts';
import { script } from '../../../shared/queue/script.ts';
import { readCases } from '../cases/read.ts';
import { type Closing, close, type Desk } from './close.ts';

const PAGE = 200;

const returnedSchema = z.object({
  decision: z.enum([...DECISIONS, 'escalate']),
  note: z.string().nullish(),
  sanction: sanctionRequestSchema.nullish(),
});

const COMPLETED = script<[string, string | null, string | null][]>(`
  local rows = {}
  for i, id in ipairs(call('ZRANGEBYSCORE', queue.completed, '(${CLOSED_BELOW}', '+inf', 'LIMIT', 0, ${PAGE})) do
    rows[i] = { id, unpack(call('HMGET', queue.prefix .. id, 'returnvalue', 'pb')) }
  end
  return rows`);

// Without a reason the job is no case, and is only marked as dealt with.
const PASS_ON = script<null>(`
  local id, reason = unpack(ARGV)
  if tonumber(call('ZSCORE', queue.completed, id) or 0) <= ${CLOSED_BELOW} then return end
  if reason then escalate(id, queue.completed, reason) else call('ZADD', queue.completed, call('TIME')[1], id) end`);

/** Deals with one page of completed jobs. True if there may be more. */
export async function carryOutReturns(desk: Desk): Promise<boolean> {
  const rows = await COMPLETED(desk.redis, []);
  const ids = rows.map(([id]) => id);
  const cases = new Map((await readCases(desk.redis, ids)).map((each) => [each.id, each]));
  const closings: Closing[] = [];
  const passedOn: string[][] = [];
  for (const [id, returned, workerName] of rows) {
    const found = cases.get(id);
    const meaning = found && interpret(found, parseJson(returned), workerName ?? 'worker');
    if (typeof meaning === 'object') closings.push(meaning);
    else passedOn.push(meaning === undefined ? [id] : [id, meaning]);
  }
  await Promise.all([close(desk, 'completed', closings), ...passedOn.map((args) => PASS_ON(desk.redis, args))]);
  return rows.length === PAGE;
}

/** How the case ends, or why it goes to the moderators. */
function interpret(found: Case, returned: unknown, by: string): Closing | string {
  if (typeof returned !== 'object' || returned === null || !('decision' in returned))
    return found.action === 'hold' ? `${by} returned no decision` : { case: found, outcome: undefined };
  const { data, error } = returnedSchema.safeParse(returned);
  if (error) return `${by} returned a wrong "${error.issues[0].path.join('.')}": ${error.issues[0].message}`;
  const note = data.note?.slice(0, MAX_NOTE_LENGTH);
  if (data.decision === 'escalate') return note || `${by} passed it on`;
  const outcome: Outcome = { decision: data.decision, by, source: 'worker', at: Date.now(), note };
  if (!data.sanction || found.user === null) return { case: found, outcome };
  const sanction = { ...sanctionFrom(data.sanction, found.user, by), caseId: found.id };
  return { case: found, outcome, steps: [imposeStep(sanction, sanction.until)] };
}

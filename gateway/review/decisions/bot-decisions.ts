/** Carries out the decisions that bots, which are plain BullMQ workers, return from their processors. */

import { z } from 'zod';
import { parseJson } from '../../../shared/fields.ts';
import { DECISIONS, MAX_NOTE_LENGTH, type Outcome, sanctionRequestSchema } from '../../../shared/queue/api.ts';
import { imposeEffect } from '../../../shared/queue/sanctions.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import { caseKindOf } from '../cases/kinds.ts';
import { readStored, type StoredCase } from '../cases/read.ts';
import { sanctionFrom } from '../sanctions/store.ts';
import { type Closing, closeCases, type DecisionParts } from './close.ts';

const PAGE = 200;

const returnedSchema = z.object({
  decision: z.enum([...DECISIONS, 'escalate']),
  note: z.string().nullish(),
  sanction: sanctionRequestSchema.nullish(),
});

type WorkerResult = [id: string, returned: string | null, worker: string | null];

const listResultsScript = queueScript<[rows: WorkerResult[], hasMore: 0 | 1]>('list-worker-results');
const escalateScript = queueScript<null>('escalate-case');

/** Carries out the results of one page of completed jobs. Returns true if there may be more. */
export async function carryOutBotDecisions(parts: DecisionParts): Promise<boolean> {
  const [rows, hasMore] = await listResultsScript(parts.redis, [PAGE]);
  const ids = rows.map(([id]) => id);
  const cases = new Map((await readStored(parts.redis, ids)).map((each) => [each.case.id, each]));
  const closings: Closing[] = [];
  const escalations: string[][] = [];
  for (const [id, returned, workerName] of rows) {
    const found = cases.get(id);
    const result = found && interpret(found, parseJson(returned), workerName ?? 'worker');
    if (typeof result === 'object') closings.push(result);
    else escalations.push(result === undefined ? [id] : [id, result]);
  }
  await Promise.all([
    closeCases(parts, 'completed', closings),
    ...escalations.map((args) => escalateScript(parts.redis, args)),
  ]);
  return hasMore === 1;
}

/** Returns how the case ends, or the reason why it goes to the moderators. */
function interpret({ case: found, reports }: StoredCase, returned: unknown, by: string): Closing | string {
  const { needs } = caseKindOf(found);
  if (needs === 'person') return `this ${found.kind} is for a person to decide`;
  const needsDecision = found.action === 'hold' || needs !== 'nobody' || reports.length > 0;
  if (typeof returned !== 'object' || returned === null || !('decision' in returned))
    return needsDecision ? `${by} returned no decision` : { case: found, outcome: undefined };
  const { data, error } = returnedSchema.safeParse(returned);
  if (error) return `${by} returned a wrong "${error.issues[0].path.join('.')}": ${error.issues[0].message}`;
  const note = data.note?.slice(0, MAX_NOTE_LENGTH);
  if (data.decision === 'escalate') return note || `${by} passed it on`;
  const outcome: Outcome = { decision: data.decision, by, source: 'worker', at: Date.now(), note };
  if (!data.sanction || found.user === null) return { case: found, outcome };
  const sanction = { ...sanctionFrom(data.sanction, found.user, by), caseId: found.id };
  return { case: found, outcome, effects: [imposeEffect(sanction, sanction.until)] };
}

/** Reads cases by their ids. */

import { HushgateError } from '../../../shared/errors.ts';
import { isFields, parseJson } from '../../../shared/fields.ts';
import { type Case, type CaseData, caseDataSchema, type Report } from '../../../shared/queue/api.ts';
import { type CaseExtra, type ContextRow, type KeptMasks, severityOf } from '../../../shared/queue/case.ts';
import { masksOfOldCase, withWorstHits } from '../../../shared/queue/case-hits.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';

export interface StoredCase {
  /** The routes' schemas leave the kept masks out of their answers. */
  case: Case & KeptMasks;
  context: ContextRow[];
  reports: Report[];
  /** The operation that decided it. */
  undo: string | undefined;
}

/** The row of an id that is not a job is empty, or holds only nulls. */
type JobRow = [
  data?: string | null,
  extra?: string | null,
  outcome?: string | null,
  claimedBy?: string | null,
  escalated?: string | null,
  finishedOn?: string | null,
  locked?: 0 | 1,
  heldUntil?: string | null,
  reports?: string | null,
  undo?: string | null,
  keptUntil?: string | null,
];

const MAX_IDS = 256;

const readScript = queueScript<JobRow[]>('read-cases');

export const unknownCase = (id: string) =>
  new HushgateError(
    'not_found',
    `there is no case ${JSON.stringify(id)}; it may have been erased, or be past retention`,
  );

/**
 * Gives one item for each id, in order. It is `undefined` for a case that is gone, or a job that is not a case. One
 * call to Redis reads a bounded number of bytes, so chat goes on between the calls however large the cases are.
 */
export async function* readInTurn(redis: RedisClient, ids: string[]): AsyncGenerator<StoredCase | undefined> {
  for (let done = 0; done < ids.length; )
    for (const row of await readScript(redis, ids.slice(done, done + MAX_IDS))) yield storedOf(ids[done++], row);
}

/** Returns the cases in the order of `ids`. It leaves out those that are gone, and jobs that are not cases. */
export async function readStored(redis: RedisClient, ids: string[]): Promise<StoredCase[]> {
  const found: StoredCase[] = [];
  for await (const stored of readInTurn(redis, ids)) if (stored) found.push(stored);
  return found;
}

export const readCases = async (redis: RedisClient, ids: string[]): Promise<Case[]> =>
  (await readStored(redis, ids)).map((stored) => stored.case);

export async function requireStored(redis: RedisClient, id: string): Promise<StoredCase> {
  const [stored] = await readStored(redis, [id]);
  if (!stored) throw unknownCase(id);
  return stored;
}

/** Returns a case, and throws if it is outside the caller's rooms. */
export async function requireInScope(redis: RedisClient, id: string, scope: RoomScope): Promise<StoredCase> {
  const stored = await requireStored(redis, id);
  scope.require(stored.case.room);
  return stored;
}

/** The data of a case that version 0.1 opened is brought up to date here. It is never changed in Redis. */
function dataOf(json: string | null | undefined, format: CaseExtra['format']): (CaseData & KeptMasks) | undefined {
  const stored = parseJson(json);
  if (format !== undefined || !isFields(stored) || !Array.isArray(stored.hits))
    return caseDataSchema.safeParse(stored).data;
  // Checking thousands of hits would hold the event loop, so only those that are kept are checked.
  if (!stored.hits.every(isFields)) return undefined;
  const { data } = caseDataSchema.safeParse(withWorstHits(stored as CaseData));
  return data && { ...data, ...masksOfOldCase(stored as CaseData) };
}

function storedOf(id: string, row: JobRow): StoredCase | undefined {
  const [dataJson, extra, outcome, claimedBy, escalated, finishedOn, locked, heldUntil, reportLines, undo, keptUntil] =
    row;
  const { published, context, format, masks }: CaseExtra = extra
    ? JSON.parse(extra)
    : { published: false, context: [] };
  const data = dataOf(dataJson, format);
  if (!data) return undefined;
  const state = outcome ? 'decided' : locked || finishedOn ? 'claimed' : 'waiting';
  const found: Case & KeptMasks = { id, ...data, ...masks, state, severity: severityOf(data), published };
  if (state === 'claimed' && claimedBy) found.claimedBy = claimedBy;
  if (heldUntil) found.heldUntil = Number(heldUntil);
  if (keptUntil) found.keptUntil = Number(keptUntil);
  if (escalated) found.escalated = escalated;
  if (outcome) found.outcome = JSON.parse(outcome) ?? undefined;
  const reports = (reportLines?.match(/\{[^\n]*/g) ?? []).map((json): Report => ({ ...JSON.parse(json), caseId: id }));
  return { case: found, context, reports, undo: undo ?? undefined };
}

/** Reads cases by their ids. */

import { HushgateError } from '../../../shared/errors.ts';
import { parseJson } from '../../../shared/fields.ts';
import { type Case, caseDataSchema, type Report } from '../../../shared/queue/api.ts';
import { type CaseExtra, type ContextRow, severityOf } from '../../../shared/queue/case.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';

export interface StoredCase {
  case: Case;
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
];

const readScript = queueScript<JobRow[]>('read-cases');

export const unknownCase = (id: string) =>
  new HushgateError(
    'not_found',
    `there is no case ${JSON.stringify(id)}; it may have been erased, or be past retention`,
  );

/** Returns the cases in the order of `ids`. It leaves out those that are gone, and jobs that are not cases. */
export async function readStored(redis: RedisClient, ids: string[]): Promise<StoredCase[]> {
  const rows = ids.length > 0 ? await readScript(redis, ids) : [];
  return rows.flatMap((row, index) => storedOf(ids[index], row) ?? []);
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

function storedOf(id: string, row: JobRow): StoredCase | undefined {
  const [dataJson, extra, outcome, claimedBy, escalated, finishedOn, locked, heldUntil, reportLines, undo] = row;
  const { data } = caseDataSchema.safeParse(parseJson(dataJson));
  if (!data) return undefined;
  const { published, context }: CaseExtra = extra ? JSON.parse(extra) : { published: false, context: [] };
  const state = outcome ? 'decided' : locked || finishedOn ? 'claimed' : 'waiting';
  const found: Case = { id, ...data, state, severity: severityOf(data), published };
  if (state === 'claimed' && claimedBy) found.claimedBy = claimedBy;
  if (heldUntil) found.heldUntil = Number(heldUntil);
  if (escalated) found.escalated = escalated;
  if (outcome) found.outcome = JSON.parse(outcome) ?? undefined;
  const reports = (reportLines?.match(/\{[^\n]*/g) ?? []).map((json): Report => ({ ...JSON.parse(json), caseId: id }));
  return { case: found, context, reports, undo: undo ?? undefined };
}

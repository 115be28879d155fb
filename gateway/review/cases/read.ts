/** Reads cases by their ids. */

import { HushgateError } from '../../../shared/errors.ts';
import { parseJson } from '../../../shared/fields.ts';
import { type Case, caseDataSchema } from '../../../shared/queue/api.ts';
import { type CaseExtra, type ContextRow, severityOf } from '../../../shared/queue/case.ts';
import { script } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

export interface StoredCase {
  case: Case;
  context: ContextRow[];
}

type Row = (string | number | null)[];

// An id can spell one of BullMQ's other keys, which is not a hash and so no case.
const READ = script<Row[]>(`
  local rows = {}
  for i, id in ipairs(ARGV) do
    local job = queue.prefix .. id
    local row = redis.pcall('HMGET', job, 'data', 'extra', 'outcome', 'claimedBy', 'escalated', 'finishedOn')
    if row.err then row = {} else row[7], row[8] = call('EXISTS', job .. ':lock'), call('ZSCORE', keys.held, id) end
    rows[i] = row
  end
  return rows`);

export const unknownCase = (id: string) =>
  new HushgateError(
    'not_found',
    `there is no case ${JSON.stringify(id)}; it may have been erased, or be past retention`,
  );

/** In the order of `ids`, without those that are gone, or that are jobs which someone else added and no cases. */
export async function readStored(redis: RedisClient, ids: string[]): Promise<StoredCase[]> {
  const rows = ids.length > 0 ? await READ(redis, ids) : [];
  return rows.flatMap((row, index) => storedOf(ids[index], row) ?? []);
}

export const readCases = async (redis: RedisClient, ids: string[]): Promise<Case[]> =>
  (await readStored(redis, ids)).map((stored) => stored.case);

export async function requireStored(redis: RedisClient, id: string): Promise<StoredCase> {
  const [stored] = await readStored(redis, [id]);
  if (!stored) throw unknownCase(id);
  return stored;
}

function storedOf(id: string, [dataJson, extra, outcome, claimedBy, escalated, finishedOn, locked, heldUntil]: Row) {
  const { data } = caseDataSchema.safeParse(parseJson(dataJson));
  if (!data) return undefined;
  const { published, context }: CaseExtra = extra ? JSON.parse(`${extra}`) : { published: false, context: [] };
  const state = outcome ? 'decided' : locked || finishedOn ? 'claimed' : 'waiting';
  const found: Case = { id, ...data, state, severity: severityOf(data), published };
  if (state === 'claimed' && claimedBy) found.claimedBy = `${claimedBy}`;
  if (heldUntil) found.heldUntil = Number(heldUntil);
  if (escalated) found.escalated = `${escalated}`;
  if (outcome) found.outcome = JSON.parse(`${outcome}`) ?? undefined;
  return { case: found, context };
}

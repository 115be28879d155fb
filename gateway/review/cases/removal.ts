/** Deletes cases. */
import { historyOf, indexesOf } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readStored } from './read.ts';

const PAGE = 200;

const deleteScript = queueScript<number>('delete-cases');
const listExpiredScript = queueScript<string[]>('list-expired');

/** Returns how many cases it deleted. A retry of an erased message does not open its case again. */
export async function deleteCases(
  redis: RedisClient,
  ids: string[],
  why: 'erase' | 'expire' | 'prune',
): Promise<number> {
  const indexes = new Map(ids.map((id) => [id, [] as string[]]));
  for (const { case: each, reports } of await readStored(redis, ids))
    indexes.set(each.id, [
      ...indexesOf(each),
      ...(each.user === null ? [] : [historyOf(each.user, each.outcome?.decision)]),
      ...reports.map(({ reporter }) => KEYS.reporter + reporter),
    ]);
  return deleteScript(redis, [JSON.stringify([...indexes]), why]);
}

export const listExpired = (redis: RedisClient, closedBeforeMs: number): Promise<string[]> =>
  listExpiredScript(redis, [closedBeforeMs, PAGE, Date.now()]);

/** Deletes one page of the cases that were closed before a time. Returns true if there may be more. */
export async function expireCases(redis: RedisClient, beforeMs: number): Promise<boolean> {
  const ids = await listExpired(redis, beforeMs);
  if (ids.length > 0) await deleteCases(redis, ids, 'expire');
  return ids.length > 0;
}

import type { PruneAnswer, PruneRequest } from '../../../shared/queue/api.ts';
import { WAITING_SETS } from '../../../shared/queue/bullmq.ts';
import { priorityOf, rankOf, scoreOfRank } from '../../../shared/queue/rank.ts';
import { applyEffects } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { duration } from '../../../shared/settings/setting.ts';
import { walk } from '../paging.ts';
import { deleteCases, listExpired } from './removal.ts';

/**
 * Deletes old cases without deciding them, which frees memory where a decision would take more. Held messages and
 * claimed cases stay, because somebody is waiting for them. If it is cut short, running it again finishes it.
 */
export async function pruneCases(redis: RedisClient, request: PruneRequest, by: string): Promise<PruneAnswer> {
  const { olderThan, state, maxSeverity = 3 } = request;
  const before = Math.max(0, Date.now() - (duration.read(`${olderThan}`) ?? 0));
  const pruned = { waiting: 0, decided: 0 };
  while (state !== 'waiting') {
    const ids = await listExpired(redis, before);
    if (ids.length === 0) break;
    pruned.decided += await deleteCases(redis, ids, 'expire');
  }
  const ranges = (state === 'decided' ? [] : [1, 2, 3].slice(0, maxSeverity)).map((severity) => {
    const [min, max] = [0, before].map((at) => scoreOfRank(rankOf(priorityOf(false, severity), at)));
    return { sets: WAITING_SETS, min, max };
  });
  for await (const positions of walk(redis, ranges)) {
    const ids = positions.map(({ id }) => id);
    pruned.waiting += await deleteCases(redis, ids, 'prune');
  }
  await applyEffects(redis, [['log', JSON.stringify({ type: 'prune', ...pruned, before, by, at: Date.now() }), 'v2']]);
  return pruned;
}

import { MEMORY_SHARE_FOR_CASES, queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

/** This is lower than the share at which shipping stops, so that an operator has time to act. */
const WARNING_SHARE = 0.6;

const memoryScript = queueScript<string>('read-memory');

const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** Returns the share of its `maxmemory` that Redis uses, or 0 if it has no limit at which it refuses writes. */
export const memoryShareOf = async (redis: RedisClient): Promise<number> => Number(await memoryScript(redis));

export async function requireSpareMemory(redis: RedisClient): Promise<void> {
  const share = await memoryShareOf(redis);
  if (share < WARNING_SHARE) return;
  throw new Error(
    `Redis uses ${percent(share)} of its maxmemory, and takes no new cases from ${percent(MEMORY_SHARE_FOR_CASES)}; raise the limit, or run "hushgate review prune"`,
  );
}

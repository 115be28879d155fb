/** What is kept about the people who report: how often they do, and how their reports ended. */
import { KEYS } from '../../../shared/queue/keys.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readCases } from '../cases/read.ts';

export const REPORT_WINDOW_MS = 600_000;
export const MODERATOR_WEIGHT = 2;
const WEIGHED_REPORTS = 30;
const ERASED_PER_SCRIPT = 200;

const countScript = queueScript<number>('count-in-window');
const eraseScript = queueScript<number>('erase-reports');

/** Counts one more request under a name on any gateway, and returns whether it is within the limit. */
export const countTowardsLimit = async (redis: RedisClient, name: string, limit: number, windowMs: number) =>
  (await countScript(redis, [KEYS.requests + name, windowMs])) <= limit;

/**
 * Gives twice the share of a reporter's latest reports that were upheld. One upheld and one dismissed report are added
 * first, so a newcomer weighs 1. It is read from the cases themselves, so an undo corrects it.
 */
export async function weightOf(redis: RedisClient, reporter: string): Promise<number> {
  const cases = await readCases(redis, await redis.zrevrange(KEYS.reporter + reporter, 0, WEIGHED_REPORTS - 1));
  const decisions = cases.flatMap(({ outcome }) => (outcome && outcome.source !== 'timeout' ? outcome.decision : []));
  const upheld = decisions.filter((decision) => decision !== 'dismiss').length;
  return Math.round((200 * (upheld + 1)) / (decisions.length + 2)) / 100;
}

/** Deletes a user's name and reasons from the cases that they reported. The cases stay, because they are about others. */
export async function eraseReportsOf(redis: RedisClient, user: string): Promise<void> {
  while ((await eraseScript(redis, [user, ERASED_PER_SCRIPT])) > 0);
  await redis.del(`${KEYS.requests}report:${user}`, `${KEYS.requests}appeal:${user}`);
}

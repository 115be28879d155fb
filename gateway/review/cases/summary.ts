import type { QueueSummary } from '../../../shared/queue/api.ts';
import { PRIORITY_STEP, priorityOf, timeOfScore } from '../../../shared/queue/case.ts';
import { script } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

const SUMMARY = script<[number, number, number, number, string[]]>(`
  local waiting, held, firsts = call('LLEN', queue.wait), 0, {}
  for _, set in ipairs({ queue.prioritized, keys.escalated }) do
    waiting = waiting + call('ZCARD', set)
    held = held + call('ZCOUNT', set, ${PRIORITY_STEP}, ${priorityOf(false, 3) * PRIORITY_STEP - 1})
    for priority = 1, ${priorityOf(false, 1)} do
      -- From 2001 on: a lower score is BullMQ's counter and no time.
      local from = priority * ${PRIORITY_STEP} + 1e9
      firsts[#firsts + 1] = call('ZRANGEBYSCORE', set, from, from + 3e9, 'WITHSCORES', 'LIMIT', 0, 1)[2]
    end
  end
  return { waiting, held, call('LLEN', queue.active), call('ZCARD', queue.completed), firsts }`);

export async function summarize(redis: RedisClient): Promise<QueueSummary> {
  const [waiting, held, claimed, decided, firsts] = await SUMMARY(redis, []);
  const oldestAgeMs = Math.max(0, ...firsts.map((score) => Date.now() - timeOfScore(Number(score))));
  return { waiting, held, claimed, decided, oldestAgeMs };
}

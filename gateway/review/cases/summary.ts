import type { QueueSummary } from '../../../shared/queue/api.ts';
import { priorityOf, timeOfScore } from '../../../shared/queue/rank.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

type Summary = [waiting: number, held: number, claimed: number, decided: number, oldestScores: string[]];

const summaryScript = queueScript<Summary>('summarize-queue');

export async function summarize(redis: RedisClient): Promise<QueueSummary> {
  const [waiting, held, claimed, decided, oldestScores] = await summaryScript(redis, [
    priorityOf(false, 3),
    priorityOf(false, 1),
  ]);
  const oldestAgeMs = Math.max(0, ...oldestScores.map((score) => Date.now() - timeOfScore(Number(score))));
  return { waiting, held, claimed, decided, oldestAgeMs };
}

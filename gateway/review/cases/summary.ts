import type { Case, QueueSummary } from '../../../shared/queue/api.ts';
import { priorityOf, timeOfScore } from '../../../shared/queue/rank.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import { listCases, MAX_SCANNED } from './search.ts';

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

/** No totals are kept for some rooms alone, so this counts their cases among as many as one page may look at. */
export async function summarizeRooms(redis: RedisClient, scope: RoomScope): Promise<QueueSummary> {
  const list = async (state: Case['state']) =>
    (await listCases(redis, { state, limit: MAX_SCANNED }, scope, Number.POSITIVE_INFINITY)).cases;
  const [waiting, claimed, decided] = await Promise.all([list('waiting'), list('claimed'), list('decided')]);
  return {
    waiting: waiting.length,
    held: waiting.filter(({ action }) => action === 'hold').length,
    claimed: claimed.length,
    decided: decided.length,
    oldestAgeMs: Math.max(0, ...waiting.map(({ at }) => Date.now() - at)),
  };
}

import { type CaseDetail, DECISIONS, type SenderRecord } from '../../../shared/queue/api.ts';
import { CLOSED_BELOW, historyOf, scoreOfRank, timeOfScore } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { readPlaces } from '../../../shared/queue/places.ts';
import { sanctionsOf } from '../../../shared/queue/sanctions.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readCases, type StoredCase } from './read.ts';
import { historiesOf, openStretchesOf } from './search.ts';

/** Of each kind, so that a flood of open cases never hides how earlier ones ended. */
const LATEST = 10;
/** Gateways' clocks differ, so a case can seem to come from a little ahead. */
const CLOCK_SLACK_MS = 60_000;

const timeOfRank = (rank: number): number => timeOfScore(scoreOfRank(rank));

/** A case with all that a moderator needs to judge it. */
export async function detailOf(redis: RedisClient, { case: found, context }: StoredCase): Promise<CaseDetail> {
  return {
    ...found,
    context: context.map(([user, text, at]) => ({ user, text, at })),
    sender: found.user === null ? null : await senderRecord(redis, found.user, found.id),
  };
}

export async function senderRecord(redis: RedisClient, user: string, exceptId?: string): Promise<SenderRecord> {
  const latest = (stretch: { sets: string[]; min: number; max: number }) =>
    readPlaces(redis, { ...stretch, descending: true }, undefined, LATEST + 1);
  const [sanctions, closed, undecided] = await Promise.all([
    sanctionsOf(redis, user),
    latest({ sets: historiesOf(user), min: 0, max: CLOSED_BELOW }),
    Promise.all(openStretchesOf(user, Date.now() + CLOCK_SLACK_MS).map(latest)),
  ]);
  const byTime = undecided.flat().sort((a, b) => timeOfRank(b.score) - timeOfRank(a.score));
  const ids = [byTime, closed].flatMap((places) =>
    places.flatMap(({ id }) => (id === exceptId ? [] : id)).slice(0, LATEST),
  );
  const cases = (await readCases(redis, [...new Set(ids)])).sort((a, b) => b.at - a.at);

  // Removed through BullMQ, which knows nothing of the indexes.
  const gone = ids.filter((id) => !cases.some((each) => each.id === id));
  if (gone.length > 0) await Promise.all([KEYS.user + user, ...historiesOf(user)].map((set) => redis.zrem(set, gone)));
  const counted = [KEYS.user + user, ...DECISIONS.map((decision) => historyOf(user, decision))];
  const [open, confirm, dismiss, remove] = await Promise.all(counted.map((set) => redis.zcard(set)));
  return { user, counts: { open, confirm, dismiss, remove }, cases, sanctions };
}

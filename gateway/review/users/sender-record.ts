import { type CaseDetail, DECISIONS, type Sanction, type SenderRecord } from '../../../shared/queue/api.ts';
import { historyOf } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { scoreOfRank, timeOfScore } from '../../../shared/queue/rank.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import { readCases, type StoredCase } from '../cases/read.ts';
import { historiesOf, openRangesOf } from '../cases/search.ts';
import { readPositions } from '../paging.ts';
import { pastSanctionsOf } from '../sanctions/past.ts';
import { sanctionsOf } from '../sanctions/store.ts';
import { strikesOf } from '../strikes/strikes.ts';

/** A record shows this many open cases and this many closed ones, so a flood never hides how earlier cases ended. */
const LATEST = 10;
/** Gateways' clocks differ, so a case can seem to come from the near future. */
const CLOCK_SLACK_MS = 60_000;

const timeOfRank = (rank: number): number => timeOfScore(scoreOfRank(rank));

/** Returns a case with all that a moderator needs to judge it. */
export async function detailOf(
  redis: RedisClient,
  { case: found, context, reports, undo }: StoredCase,
  scope: RoomScope,
): Promise<CaseDetail> {
  return {
    ...found,
    context: context.map(([user, text, at]) => ({ user, text, at })),
    sender: found.user === null ? null : withinScope(await senderRecord(redis, found.user, found.id), scope),
    ...(reports.length > 0 && { reports }),
    undo,
  };
}

/**
 * Cuts a record down to what a moderator of some rooms may see. It names each field that it keeps, so that a new field
 * stays hidden. The counts then cover only the cases that are listed.
 */
export function withinScope(record: SenderRecord, scope: RoomScope): SenderRecord {
  if (!scope.isLimited) return record;
  const cases = scope.filter(record.cases);
  const counts = { open: 0, confirm: 0, dismiss: 0, remove: 0 };
  for (const { state, outcome } of cases) {
    if (outcome) counts[outcome.decision]++;
    else if (state !== 'decided') counts.open++;
  }
  // A sanction holds in every room, but its reason and its case may belong to another.
  const withoutCause = <Each extends Sanction>({ reason: _reason, caseId: _caseId, ...sanction }: Each) => sanction;
  const { user, sanctions, pastSanctions, strikes } = record;
  return {
    user,
    counts,
    cases,
    sanctions: sanctions.map(withoutCause),
    pastSanctions: pastSanctions?.map(withoutCause),
    strikes,
  };
}

export async function senderRecord(redis: RedisClient, user: string, exceptId?: string): Promise<SenderRecord> {
  const latest = (range: { sets: string[]; min: number; max: number }) =>
    readPositions(redis, { ...range, descending: true }, undefined, LATEST + 1);
  const [sanctions, strikes, past, closed, undecided] = await Promise.all([
    sanctionsOf(redis, user),
    strikesOf(redis, user),
    pastSanctionsOf(redis, user),
    latest({ sets: historiesOf(user), min: 0, max: Number.MAX_SAFE_INTEGER }),
    Promise.all(openRangesOf(user, Date.now() + CLOCK_SLACK_MS).map(latest)),
  ]);
  const byTime = undecided.flat().sort((a, b) => timeOfRank(b.score) - timeOfRank(a.score));
  const ids = [byTime, closed].flatMap((positions) =>
    positions.flatMap(({ id }) => (id === exceptId ? [] : id)).slice(0, LATEST),
  );
  const cases = (await readCases(redis, [...new Set(ids)])).sort((a, b) => b.at - a.at);

  // These cases were removed through BullMQ, which does not know about the indexes.
  const gone = ids.filter((id) => !cases.some((each) => each.id === id));
  if (gone.length > 0) await Promise.all([KEYS.user + user, ...historiesOf(user)].map((set) => redis.zrem(set, gone)));
  const counted = [KEYS.user + user, ...DECISIONS.map((decision) => historyOf(user, decision))];
  const [open, confirm, dismiss, remove] = await Promise.all(counted.map((set) => redis.zcard(set)));
  return { user, counts: { open, confirm, dismiss, remove }, cases, sanctions, ...strikes, ...past };
}

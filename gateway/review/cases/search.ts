/** Finds cases. A filter reads its own index, so the cost of a page does not grow with the queue. */
import { HushgateError } from '../../../shared/errors.ts';
import { type Case, type CaseFilter, type CasePage, type CaseQuery, DECISIONS } from '../../../shared/queue/api.ts';
import { CLOSED_BELOW, historyOf, priorityOf, rankOf, scoreOfRank } from '../../../shared/queue/case.ts';
import { KEYS, QUEUE } from '../../../shared/queue/keys.ts';
import {
  comparePlaces,
  formatPlace,
  type Place,
  parsePlace,
  type Stretch,
  walk,
} from '../../../shared/queue/places.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readCases } from './read.ts';

/** A page looks at this many cases at most, and then answers with what it has. */
const MAX_SCANNED = 2000;
const MAX_CLAIMED_LISTED = 10_000;

export const WAITING_SETS = [QUEUE.prioritized, KEYS.escalated];

/** Where the undecided cases that a filter may match are, in queue order; and the indexes that they must be in. */
export async function locate(
  redis: RedisClient,
  { user, room, category, held, minSeverity }: CaseFilter,
): Promise<{ stretches: Stretch[]; indexes: string[] }> {
  const indexes = [user && KEYS.user + user, room && KEYS.room + room, category && KEYS.category + category].filter(
    (index): index is string => Boolean(index),
  );
  const sizes = indexes.length > 1 ? await Promise.all(indexes.map((index) => redis.zcard(index))) : [0];
  const sets = indexes.length > 0 ? [indexes[sizes.indexOf(Math.min(...sizes))]] : WAITING_SETS;
  if (held === undefined && minSeverity === undefined)
    return { stretches: [{ sets, min: 0, max: Number.MAX_SAFE_INTEGER }], indexes };
  const toScore = indexes.length > 0 ? (rank: number) => rank : scoreOfRank;
  const stretches = (held === undefined ? [true, false] : [held]).map((isHeld) => ({
    sets,
    min: toScore(rankOf(priorityOf(isHeld, 3), 0)),
    max: toScore(rankOf(priorityOf(isHeld, minSeverity ?? 1) + 1, 0) - 1),
  }));
  return { stretches, indexes };
}

/** A user's undecided cases up to `now`, a stretch for each priority. */
export const openStretchesOf = (user: string, now: number): Stretch[] =>
  [1, 2, 3, 4, 5, 6].map((priority) => ({
    sets: [KEYS.user + user],
    min: rankOf(priority, 0),
    max: rankOf(priority, now),
  }));

export const historiesOf = (user: string): string[] =>
  [...DECISIONS, undefined].map((decision) => historyOf(user, decision));

export async function listCases(redis: RedisClient, query: CaseQuery): Promise<CasePage> {
  if ((query.decision || query.by) && query.state !== 'decided')
    throw new HushgateError('bad_request', '"decision" and "by" filter decided cases: add state=decided');
  const cases: Case[] = [];
  let scanned = 0;
  let last: Place | undefined;
  for await (const places of candidates(redis, query)) {
    const ids = places.map(({ id }) => id);
    const found = new Map((await readCases(redis, ids)).map((each) => [each.id, each]));
    for (const place of places) {
      if (last && (cases.length === query.limit || scanned++ === MAX_SCANNED))
        return { cases, next: formatPlace(last) };
      const each = found.get(place.id);
      if (each && matches(each, query)) cases.push(each);
      last = place;
    }
  }
  return { cases, next: null };
}

async function* candidates(redis: RedisClient, query: CaseQuery): AsyncGenerator<Place[]> {
  const { state, user, decision, limit } = query;
  const after = parsePlace(query.after);
  if (state === 'waiting') yield* walk(redis, (await locate(redis, query)).stretches, after, limit + 1);
  else if (state === 'decided') {
    const sets = user === undefined ? [QUEUE.completed] : decision ? [historyOf(user, decision)] : historiesOf(user);
    yield* walk(redis, [{ sets, min: 0, max: CLOSED_BELOW, descending: true }], after, limit + 1);
  } else {
    // As few as there are moderators and workers, so they are sorted here.
    const claimed = await readCases(redis, await redis.lrange(QUEUE.active, 0, MAX_CLAIMED_LISTED - 1));
    yield claimed
      .map(({ id, action, severity, at }) => ({ id, score: rankOf(priorityOf(action === 'hold', severity), at) }))
      .filter((place) => !after || comparePlaces(place, after) > 0)
      .sort(comparePlaces);
  }
}

function matches(each: Case, query: CaseQuery): boolean {
  const { state, user, room, category, held, minSeverity = 1, decision, by, messageId } = query;
  return (
    each.state === state &&
    each.severity >= minSeverity &&
    (user === undefined || each.user === user) &&
    (room === undefined || each.room === room) &&
    (category === undefined || each.hits.some((hit) => hit.category === category)) &&
    (held === undefined || held === (each.action === 'hold')) &&
    (messageId === undefined || each.messageId === messageId) &&
    (by === undefined || each.outcome?.by === by) &&
    (decision === undefined || each.outcome?.decision === decision)
  );
}

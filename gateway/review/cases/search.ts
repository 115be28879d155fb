/** Finds cases. A filter reads its own index, so the cost of a page does not grow with the queue. */
import { HushgateError } from '../../../shared/errors.ts';
import { fitsGlob } from '../../../shared/glob.ts';
import { type Case, type CaseFilter, type CasePage, type CaseQuery, DECISIONS } from '../../../shared/queue/api.ts';
import { DECIDED_SET, WAITING_SETS } from '../../../shared/queue/bullmq.ts';
import { historyOf, plainText } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { priorityOf, rankOf, scoreOfRank } from '../../../shared/queue/rank.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { ALL_ROOMS, type RoomScope } from '../../access/room-scope.ts';
import { comparePositions, formatPosition, type Position, parsePosition, type ScoreRange, walk } from '../paging.ts';
import { readCases, readInTurn } from './read.ts';

/** A page looks at this many cases at most, and then answers with what it has. */
export const MAX_SCANNED = 2000;
/** A page ends once its cases have this many bytes, counted in UTF-16 units of their JSON. */
export const MAX_PAGE_SIZE = 512 * 1024;
const MAX_CLAIMED_LISTED = 10_000;

const listClaimedScript = queueScript<string[]>('list-claimed');

/** Returns the ranges that hold the undecided cases which may match a filter, and the indexes that a match is in. */
export async function locate(
  redis: RedisClient,
  { user, room, category, held, minSeverity }: CaseFilter,
  scope: RoomScope = ALL_ROOMS,
): Promise<{ ranges: ScoreRange[]; indexes: string[] }> {
  const indexes = [user && KEYS.user + user, room && KEYS.room + room, category && KEYS.category + category].filter(
    (index): index is string => Boolean(index),
  );
  const sizes = indexes.length > 1 ? await Promise.all(indexes.map((index) => redis.zcard(index))) : [0];
  const indexed =
    indexes.length > 0 ? [indexes[sizes.indexOf(Math.min(...sizes))]] : scope.names?.map((name) => KEYS.room + name);
  const sets = indexed ?? WAITING_SETS;
  if (held === undefined && minSeverity === undefined)
    return { ranges: [{ sets, min: 0, max: Number.MAX_SAFE_INTEGER }], indexes };
  const toScore = indexed ? (rank: number) => rank : scoreOfRank;
  const ranges = (held === undefined ? [true, false] : [held]).map((isHeld) => ({
    sets,
    min: toScore(rankOf(priorityOf(isHeld, 3), 0)),
    max: toScore(rankOf(priorityOf(isHeld, minSeverity ?? 1) + 1, 0) - 1),
  }));
  return { ranges, indexes };
}

/** Returns one range for each priority. Together they hold a user's undecided cases up to `now`. */
export const openRangesOf = (user: string, now: number): ScoreRange[] =>
  [1, 2, 3, 4, 5, 6].map((priority) => ({
    sets: [KEYS.user + user],
    min: rankOf(priority, 0),
    max: rankOf(priority, now),
  }));

export const historiesOf = (user: string): string[] =>
  [...DECISIONS, undefined].map((decision) => historyOf(user, decision));

export async function listCases(
  redis: RedisClient,
  query: CaseQuery,
  scope: RoomScope,
  maxSize = MAX_PAGE_SIZE,
): Promise<CasePage> {
  if ((query.decision || query.by) && query.state !== 'decided')
    throw new HushgateError('bad_request', '"decision" and "by" filter decided cases: add state=decided');
  const cases: Case[] = [];
  let [scanned, size] = [0, 0];
  let last: Position | undefined;
  for await (const positions of candidates(redis, query, scope)) {
    const ids = positions.map(({ id }) => id);
    let index = 0;
    for await (const stored of readInTurn(redis, ids)) {
      if (last && (cases.length === query.limit || size >= maxSize || scanned++ === MAX_SCANNED))
        return { cases, next: formatPosition(last) };
      last = positions[index++];
      if (!stored || !scope.covers(stored.case.room) || !matches(stored.case, query)) continue;
      cases.push(stored.case);
      size += JSON.stringify(stored.case).length;
    }
  }
  return { cases, next: null };
}

async function* candidates(redis: RedisClient, query: CaseQuery, scope: RoomScope): AsyncGenerator<Position[]> {
  const { state, user, decision, limit } = query;
  const after = parsePosition(query.after);
  if (state === 'waiting') yield* walk(redis, (await locate(redis, query, scope)).ranges, after, limit + 1);
  else if (state === 'decided') {
    const sets = user === undefined ? [DECIDED_SET] : decision ? [historyOf(user, decision)] : historiesOf(user);
    yield* walk(redis, [{ sets, min: 0, max: Number.MAX_SAFE_INTEGER, descending: true }], after, limit + 1);
  } else {
    // There are only as many claimed cases as moderators and workers, so they can be sorted here.
    const claimed = await readCases(redis, await listClaimedScript(redis, [MAX_CLAIMED_LISTED]));
    yield claimed
      .map(({ id, action, severity, at }) => ({ id, score: rankOf(priorityOf(action === 'hold', severity), at) }))
      .filter((position) => !after || comparePositions(position, after) > 0)
      .sort(comparePositions);
  }
}

function matches(each: Case, query: CaseQuery): boolean {
  const { state, decision, by, messageId } = query;
  return (
    each.state === state &&
    passesFilter(each, query) &&
    (messageId === undefined || each.messageId === messageId) &&
    (by === undefined || each.outcome?.by === by) &&
    (decision === undefined || each.outcome?.decision === decision)
  );
}

/** No index serves these parts of a filter, so cases must be read to apply them. */
export const needsReading = ({ search, userPart, roomGlob }: CaseFilter): boolean =>
  (search ?? userPart ?? roomGlob) !== undefined;

export function passesFilter(each: Case, filter: CaseFilter): boolean {
  const { user, room, category, held, minSeverity = 1, search, userPart, roomGlob } = filter;
  return (
    each.severity >= minSeverity &&
    (user === undefined || each.user === user) &&
    (room === undefined || each.room === room) &&
    (category === undefined || each.hits.some((hit) => hit.category === category)) &&
    (held === undefined || held === (each.action === 'hold')) &&
    (search === undefined || plainText(each.text).includes(plainText(search))) &&
    (userPart === undefined || (each.user ?? '').toLowerCase().includes(userPart.toLowerCase())) &&
    (roomGlob === undefined || (each.room !== null && fitsGlob(roomGlob, each.room)))
  );
}

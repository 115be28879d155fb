/**
 * Reads sorted sets in pages. A page starts after a member and not at an offset, so every page costs the same, and
 * members that come and go do not shift the later pages.
 */
import { HushgateError } from '../../shared/errors.ts';
import type { RedisClient } from '../../shared/redis/connection.ts';

/** A member of a sorted set, with its score. */
export interface Position {
  score: number;
  id: string;
}

/** The members of some sorted sets, taken together, whose scores lie between two bounds. */
export interface ScoreRange {
  sets: string[];
  min: number;
  max: number;
  descending?: boolean;
}

export const formatPosition = ({ score, id }: Position): string => Buffer.from(`${score} ${id}`).toString('base64url');

export function parsePosition(after: string | undefined): Position | undefined {
  if (after === undefined) return undefined;
  const [, score, id] = /^(\d{1,16}(?:\.\d+)?) (.+)$/.exec(Buffer.from(after, 'base64url').toString()) ?? [];
  if (id === undefined) throw new HushgateError('bad_request', '"after" must be the "next" of an earlier page');
  return { score: Number(score), id };
}

/** Compares as Redis does: by score, and then by the bytes of the id. */
export const comparePositions = (a: Position, b: Position): number =>
  a.score - b.score || Buffer.compare(Buffer.from(a.id), Buffer.from(b.id));

/** Reads the first `count` members that follow `after`. */
export async function readPositions(
  redis: RedisClient,
  { sets, min, max, descending }: ScoreRange,
  after: Position | undefined,
  count: number,
): Promise<Position[]> {
  const direction = descending ? -1 : 1;
  const read = async (set: string): Promise<Position[]> => {
    // Members with the same score as `after` are read again. Those that do not follow it are dropped below.
    const limit = count + (after ? await redis.zcount(set, after.score, after.score) : 0);
    const flat = descending
      ? await redis.zrevrangebyscore(set, Math.min(max, after?.score ?? max), min, 'WITHSCORES', 'LIMIT', 0, limit)
      : await redis.zrangebyscore(set, Math.max(min, after?.score ?? min), max, 'WITHSCORES', 'LIMIT', 0, limit);
    return positionsOf(flat);
  };
  return (await Promise.all(sets.map(read)))
    .flat()
    .filter((position) => !after || direction * comparePositions(position, after) > 0)
    .sort((a, b) => direction * comparePositions(a, b))
    .slice(0, count);
}

const LARGEST_PAGE = 256;

/** Reads every member of each range in turn. The first page has `firstCount` members, and later ones grow. */
export async function* walk(
  redis: RedisClient,
  ranges: ScoreRange[],
  after?: Position,
  firstCount = LARGEST_PAGE,
): AsyncGenerator<Position[]> {
  for (const range of ranges) {
    for (let last = after, count = firstCount; ; count = Math.min(2 * count, LARGEST_PAGE)) {
      const positions = await readPositions(redis, range, last, count);
      if (positions.length > 0) yield positions;
      if (positions.length < count) break;
      last = positions.at(-1);
    }
  }
}

/** Parses an answer of Redis in which ids and scores alternate. */
export const positionsOf = (flat: string[]): Position[] =>
  Array.from({ length: flat.length / 2 }, (_, index) => ({ id: flat[2 * index], score: Number(flat[2 * index + 1]) }));

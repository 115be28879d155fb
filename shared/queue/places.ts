/** Paging through sorted sets from a place rather than by an offset: any page costs the same, whatever comes and goes. */
import { HushgateError } from '../errors.ts';
import type { RedisClient } from '../redis/connection.ts';

export interface Place {
  score: number;
  id: string;
}

/** The members of some sorted sets, taken together, whose scores lie between two bounds. */
export interface Stretch {
  sets: string[];
  min: number;
  max: number;
  descending?: boolean;
}

export const formatPlace = ({ score, id }: Place): string => Buffer.from(`${score} ${id}`).toString('base64url');

export function parsePlace(after: string | undefined): Place | undefined {
  if (after === undefined) return undefined;
  const [, score, id] = /^(\d{1,16}(?:\.\d+)?) (.+)$/.exec(Buffer.from(after, 'base64url').toString()) ?? [];
  if (id === undefined) throw new HushgateError('bad_request', '"after" must be the "next" of an earlier page');
  return { score: Number(score), id };
}

/** Redis's order: by score, then by bytes. */
export const comparePlaces = (a: Place, b: Place): number =>
  a.score - b.score || Buffer.compare(Buffer.from(a.id), Buffer.from(b.id));

/** The first `count` places that follow `after`. */
export async function readPlaces(
  redis: RedisClient,
  { sets, min, max, descending }: Stretch,
  after: Place | undefined,
  count: number,
): Promise<Place[]> {
  const direction = descending ? -1 : 1;
  const read = async (set: string): Promise<Place[]> => {
    // Members with the very score of `after` are read again, and some dropped.
    const limit = count + (after ? await redis.zcount(set, after.score, after.score) : 0);
    const flat = descending
      ? await redis.zrevrangebyscore(set, Math.min(max, after?.score ?? max), min, 'WITHSCORES', 'LIMIT', 0, limit)
      : await redis.zrangebyscore(set, Math.max(min, after?.score ?? min), max, 'WITHSCORES', 'LIMIT', 0, limit);
    return placesOf(flat);
  };
  return (await Promise.all(sets.map(read)))
    .flat()
    .filter((place) => !after || direction * comparePlaces(place, after) > 0)
    .sort((a, b) => direction * comparePlaces(a, b))
    .slice(0, count);
}

const LARGEST_PAGE = 256;

/** Every place of each stretch in turn, in pages that start at `firstCount` and grow. */
export async function* walk(
  redis: RedisClient,
  stretches: Stretch[],
  after?: Place,
  firstCount = LARGEST_PAGE,
): AsyncGenerator<Place[]> {
  for (const stretch of stretches) {
    for (let last = after, count = firstCount; ; count = Math.min(2 * count, LARGEST_PAGE)) {
      const places = await readPlaces(redis, stretch, last, count);
      if (places.length > 0) yield places;
      if (places.length < count) break;
      last = places.at(-1);
    }
  }
}

/** From Redis's answer: member, score, member, score. */
export const placesOf = (flat: string[]): Place[] =>
  Array.from({ length: flat.length / 2 }, (_, index) => ({ id: flat[2 * index], score: Number(flat[2 * index + 1]) }));

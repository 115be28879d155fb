/** Imposes, lifts and lists the sanctions in Redis. */
import { HushgateError } from '../../../shared/errors.ts';
import type { PageQuery, Sanction, SanctionKind, SanctionPage, SanctionRequest } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { imposeEffect, sanctionName } from '../../../shared/queue/sanctions.ts';
import { MAX_SANCTIONS, queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { duration } from '../../../shared/settings/setting.ts';
import { formatPosition, parsePosition, readPositions } from '../paging.ts';

const HASHES = [KEYS.sanctions, KEYS.shadows];
const END_TIMES = [KEYS.sanctionEnds, KEYS.shadowEnds];

const imposeScript = queueScript<0 | 1>('impose-sanction');
const liftScript = queueScript<0 | 1>('lift-sanction');

export function sanctionFrom(
  { kind, duration: length, reason }: SanctionRequest,
  user: string,
  by: string,
  at = Date.now(),
): Sanction {
  return { user, kind, until: kind === 'warn' ? at : at + (duration.read(`${length}`) ?? 0), at, by, reason };
}

export const tooManySanctions = () =>
  new HushgateError('too_large', `${MAX_SANCTIONS} sanctions are in force, which is the limit; lift some first`);

/** Replaces the user's sanction of that kind, whether the new one is longer or shorter. */
export async function impose(redis: RedisClient, sanction: Sanction): Promise<void> {
  if (!(await imposeScript(redis, imposeEffect(sanction, Number.MAX_SAFE_INTEGER).slice(1)))) throw tooManySanctions();
}

/** Returns false if no such sanction was in force. */
export async function lift(redis: RedisClient, user: string, kind: SanctionKind, by: string): Promise<boolean> {
  const at = Date.now();
  return (
    (await liftScript(redis, [sanctionName(kind, user), at, JSON.stringify({ type: 'lift', user, kind, at, by })])) ===
    1
  );
}

export const sanctionsOf = (redis: RedisClient, user: string): Promise<Sanction[]> =>
  readSanctions(
    redis,
    (['ban', 'mute', 'shadow'] as const).map((kind) => sanctionName(kind, user)),
  );

/** Returns the stored JSON of each named sanction, or null where there is none. */
export async function readSanctionsJson(redis: RedisClient, names: string[]): Promise<(string | null)[]> {
  if (names.length === 0) return [];
  const [sanctions, shadows] = await Promise.all(HASHES.map((hash) => redis.hmget(hash, ...names)));
  return sanctions.map((json, index) => json ?? shadows[index]);
}

async function readSanctions(redis: RedisClient, names: string[]): Promise<Sanction[]> {
  return (await readSanctionsJson(redis, names))
    .flatMap((json): Sanction[] => (json ? [JSON.parse(json)] : []))
    .filter(({ until }) => until > Date.now());
}

/** Reads every stored sanction, a page at a time. Some may have ended already. */
export async function* scanSanctions(redis: RedisClient): AsyncGenerator<Sanction[]> {
  for (const hash of HASHES) {
    let cursor = '0';
    do {
      const [next, namesAndValues] = await redis.hscan(hash, cursor, 'COUNT', 1000);
      yield namesAndValues.flatMap((json, index): Sanction[] => (index % 2 === 1 ? [JSON.parse(json)] : []));
      cursor = next;
    } while (cursor !== '0');
  }
}

/** Lists the sanctions in force, starting with those that end soonest. */
export async function listSanctions(redis: RedisClient, { after, limit }: PageQuery): Promise<SanctionPage> {
  const inForce = { min: Date.now() + 1, max: Number.MAX_SAFE_INTEGER };
  const [positions, ...totals] = await Promise.all([
    readPositions(redis, { sets: END_TIMES, ...inForce }, parsePosition(after), limit + 1),
    ...END_TIMES.map((set) => redis.zcount(set, inForce.min, inForce.max)),
  ]);
  const names = positions.slice(0, limit).map(({ id }) => id);
  return {
    sanctions: await readSanctions(redis, names),
    total: totals[0] + totals[1],
    next: positions.length > limit ? formatPosition(positions[limit - 1]) : null,
  };
}

/** Mutes and bans in Redis. A user can have one of each, so that a short mute never ends a long ban. */
import { HushgateError } from '../errors.ts';
import type { RedisClient } from '../redis/connection.ts';
import { duration } from '../settings/setting.ts';
import type { PageQuery, Sanction, SanctionKind, SanctionPage, SanctionRequest } from './api.ts';
import { KEYS } from './keys.ts';
import { formatPlace, parsePlace, readPlaces } from './places.ts';
import { MAX_SANCTIONS, type Step, script } from './script.ts';

export const sanctionName = (kind: SanctionKind, user: string): string => `${kind}:${user}`;

export function sanctionFrom({ kind, duration: length, reason }: SanctionRequest, user: string, by: string): Sanction {
  const at = Date.now();
  return { user, kind, until: at + (duration.read(`${length}`) ?? 0), at, by, reason };
}

/** Changes nothing if the user is under the same kind of sanction until `unlessUntil` already. */
export function imposeStep(sanction: Sanction, unlessUntil: number): Step {
  return [
    'impose',
    sanctionName(sanction.kind, sanction.user),
    `${sanction.until}`,
    JSON.stringify(sanction),
    JSON.stringify({ type: 'sanction', ...sanction }),
    `${unlessUntil}`,
  ];
}

export const tooManySanctions = () =>
  new HushgateError('too_large', `${MAX_SANCTIONS} sanctions are in force, which is the limit; lift some first`);

const IMPOSE = script<0 | 1>(`
  if not hasRoomForSanction(ARGV[1]) then return 0 end
  steps.impose(unpack(ARGV))
  return 1`);

/** Replaces the user's sanction of that kind, be it longer or shorter. */
export async function impose(redis: RedisClient, sanction: Sanction): Promise<void> {
  if (!(await IMPOSE(redis, imposeStep(sanction, Number.MAX_SAFE_INTEGER).slice(1)))) throw tooManySanctions();
}

const LIFT = script<0 | 1>(`
  local name, now, entry = unpack(ARGV)
  if tonumber(call('ZSCORE', keys.sanctionEnds, name) or 0) <= tonumber(now) then return 0 end
  call('ZREM', keys.sanctionEnds, name)
  call('HDEL', keys.sanctions, name)
  steps.log(entry)
  return 1`);

/** False if there was none in force. */
export async function lift(redis: RedisClient, user: string, kind: SanctionKind, by: string): Promise<boolean> {
  const at = Date.now();
  return (
    (await LIFT(redis, [sanctionName(kind, user), at, JSON.stringify({ type: 'lift', user, kind, at, by })])) === 1
  );
}

export const sanctionsOf = (redis: RedisClient, user: string): Promise<Sanction[]> =>
  readSanctions(redis, [sanctionName('ban', user), sanctionName('mute', user)]);

async function readSanctions(redis: RedisClient, names: string[]): Promise<Sanction[]> {
  const stored = names.length > 0 ? await redis.hmget(KEYS.sanctions, ...names) : [];
  return stored
    .flatMap((json): Sanction[] => (json ? [JSON.parse(json)] : []))
    .filter(({ until }) => until > Date.now());
}

/** Those that end soonest come first. */
export async function listSanctions(redis: RedisClient, { after, limit }: PageQuery): Promise<SanctionPage> {
  const inForce = { min: Date.now() + 1, max: Number.MAX_SAFE_INTEGER };
  const [places, total] = await Promise.all([
    readPlaces(redis, { sets: [KEYS.sanctionEnds], ...inForce }, parsePlace(after), limit + 1),
    redis.zcount(KEYS.sanctionEnds, inForce.min, inForce.max),
  ]);
  const names = places.slice(0, limit).map(({ id }) => id);
  return {
    sanctions: await readSanctions(redis, names),
    total,
    next: places.length > limit ? formatPlace(places[limit - 1]) : null,
  };
}

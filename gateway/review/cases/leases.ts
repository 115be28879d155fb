/**
 * A lease is BullMQ's own lock on an active job, so moderators and workers can share the queue and never a case. The
 * sweeper puts back a case whose lock has lapsed.
 */
import { randomUUID } from 'node:crypto';
import { HushgateError } from '../../../shared/errors.ts';
import type { Claim, ClaimRequest, Lease } from '../../../shared/queue/api.ts';
import { walk } from '../../../shared/queue/places.ts';
import { script } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { readStored, requireStored, unknownCase } from './read.ts';
import { locate } from './search.ts';
import { detailOf } from './sender.ts';

export type LeaseFault = 'unknown' | 'decided' | 'lease';

export interface Claimant {
  by: string;
  leaseMs: number;
}

/** Enough that moderators who claim at the same moment rarely need a second look. */
const FIRST_CANDIDATES = 16;

// Takes the first candidate that still waits and is in every index.
const TAKE = script<string | null>(`
  local ids, indexes, lease, leaseMs, by, now = unpack(cjson.decode(ARGV[1]))
  for _, id in ipairs(ids) do
    local job, wanted = queue.prefix .. id, true
    for _, index in ipairs(indexes) do wanted = wanted and call('ZSCORE', index, id) end
    if call('EXISTS', job) == 0 then
      -- Removed through BullMQ, which knows nothing of the indexes.
      leaveWaiting(id)
      for _, index in ipairs(indexes) do call('ZREM', index, id) end
    elseif wanted and leaveWaiting(id) then
      call('LPUSH', queue.active, id)
      call('SET', job .. ':lock', lease, 'PX', leaseMs)
      call('HSET', job, 'processedOn', now, 'claimedBy', by)
      emit('active', id, 'prev', 'waiting')
      return id
    end
  end`);

const RENEW = script<LeaseFault | null>(`
  local id, lease, leaseMs = unpack(ARGV)
  local fault = leaseFault(id, lease)
  if fault then return fault end
  call('PEXPIRE', queue.prefix .. id .. ':lock', leaseMs)`);

const RELEASE = script<LeaseFault | null>(`
  local id, lease = unpack(ARGV)
  local fault = leaseFault(id, lease)
  if fault then return fault end
  leaveActive(id)
  putBack(id, 'active')`);

const SET_ASIDE = script<null>(`
  leaveActive(ARGV[1])
  call('HSET', queue.prefix .. ARGV[1], 'outcome', 'null')
  putBack(ARGV[1])`);

export function leaseError(fault: LeaseFault, id: string): HushgateError {
  if (fault === 'unknown') return unknownCase(id);
  if (fault === 'decided') return new HushgateError('conflict', 'this case has been decided already');
  return new HushgateError('conflict', 'the lease is wrong or has lapsed; claim the case again');
}

/** The first waiting case that passes the filter, if there is one. */
export async function claimNext(
  redis: RedisClient,
  { except = [], ...filter }: Omit<ClaimRequest, 'leaseMs'>,
  claimant: Claimant,
): Promise<Claim | undefined> {
  const { stretches, indexes } = await locate(redis, filter);
  for await (const places of walk(redis, stretches, undefined, FIRST_CANDIDATES)) {
    const ids = places.map(({ id }) => id).filter((id) => !except.includes(id));
    const claim = await take(redis, ids, indexes, claimant);
    if (claim) return claim;
  }
  return undefined;
}

export async function claimOne(redis: RedisClient, id: string, claimant: Claimant): Promise<Claim> {
  await requireStored(redis, id);
  const claim = await take(redis, [id], [], claimant);
  if (claim) return claim;
  const { state, claimedBy = 'somebody else' } = (await requireStored(redis, id)).case;
  throw state === 'decided' ? leaseError(state, id) : new HushgateError('conflict', `${claimedBy} has this case`);
}

export async function renew(redis: RedisClient, id: string, lease: string, leaseMs: number): Promise<Lease> {
  await requireStored(redis, id);
  const expiresAt = Date.now() + leaseMs;
  const fault = await RENEW(redis, [id, lease, leaseMs]);
  if (fault) throw leaseError(fault, id);
  return { lease, leaseMs, expiresAt };
}

export async function release(redis: RedisClient, id: string, lease: string): Promise<void> {
  await requireStored(redis, id);
  const fault = await RELEASE(redis, [id, lease]);
  if (fault) throw leaseError(fault, id);
}

async function take(redis: RedisClient, ids: string[], indexes: string[], { by, leaseMs }: Claimant) {
  for (;;) {
    const [lease, now] = [randomUUID(), Date.now()];
    const id = await TAKE(redis, [JSON.stringify([ids, indexes, lease, `${leaseMs}`, by, `${now}`])]);
    if (id === null) return undefined;
    const [stored] = await readStored(redis, [id]);
    if (stored) return { case: await detailOf(redis, stored), lease, leaseMs, expiresAt: now + leaseMs };
    // Somebody added a job that is no case. It must not stand at the head of the queue for ever.
    await SET_ASIDE(redis, [id]);
  }
}

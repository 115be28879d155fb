/**
 * Claims cases for moderators. A lease is BullMQ's own lock on a job, so moderators and workers can share the queue
 * and never have the same case. The sweeper puts back a case whose lock has expired.
 */
import { randomUUID } from 'node:crypto';
import { HushgateError } from '../../../shared/errors.ts';
import type { Claim, ClaimRequest, Lease } from '../../../shared/queue/api.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import { walk } from '../paging.ts';
import { detailOf } from '../users/sender-record.ts';
import { readCases, readStored, requireInScope, requireStored, unknownCase } from './read.ts';
import { locate, needsReading, passesFilter } from './search.ts';

export type LeaseFault = 'unknown' | 'decided' | 'lease';

export interface Claimant {
  by: string;
  leaseMs: number;
  scope: RoomScope;
}

/** With this many candidates, moderators who claim at the same moment rarely need to read a second page. */
const FIRST_CANDIDATES = 16;
/** No index tells which cases are in the rooms of a glob or pass a search, so a claim reads at most this many to find one. */
const MAX_READ = 10_000;

const claimScript = queueScript<string | null>('claim-case');
const renewScript = queueScript<LeaseFault | null>('renew-lease');
const releaseScript = queueScript<LeaseFault | null>('release-case');
const setAsideScript = queueScript<null>('set-aside-job');

export function leaseError(fault: LeaseFault, id: string): HushgateError {
  if (fault === 'unknown') return unknownCase(id);
  if (fault === 'decided') return new HushgateError('conflict', 'this case has been decided already');
  return new HushgateError('conflict', 'the lease is wrong or has lapsed; claim the case again');
}

/** Claims the first waiting case that passes the filter, if there is one. */
export async function claimNext(
  redis: RedisClient,
  { except = [], ...filter }: Omit<ClaimRequest, 'leaseMs'>,
  claimant: Claimant,
): Promise<Claim | undefined> {
  const { scope } = claimant;
  const { ranges, indexes } = await locate(redis, filter, scope);
  let read = 0;
  for await (const positions of walk(redis, ranges, undefined, FIRST_CANDIDATES)) {
    let ids = positions.map(({ id }) => id).filter((id) => !except.includes(id));
    if (scope.isLimited || needsReading(filter)) {
      if (read >= MAX_READ) break;
      read += ids.length;
      ids = scope.filter(await readCases(redis, ids)).flatMap((each) => (passesFilter(each, filter) ? each.id : []));
    }
    const claim = await claimFirstOf(redis, ids, indexes, claimant);
    if (claim) return claim;
  }
  return undefined;
}

export async function claimOne(redis: RedisClient, id: string, claimant: Claimant): Promise<Claim> {
  await requireInScope(redis, id, claimant.scope);
  const claim = await claimFirstOf(redis, [id], [], claimant);
  if (claim) return claim;
  const { state, claimedBy = 'somebody else' } = (await requireStored(redis, id)).case;
  throw state === 'decided' ? leaseError(state, id) : new HushgateError('conflict', `${claimedBy} has this case`);
}

export async function renew(redis: RedisClient, id: string, lease: string, leaseMs: number): Promise<Lease> {
  const expiresAt = Date.now() + leaseMs;
  const fault = await renewScript(redis, [id, lease, leaseMs]);
  if (fault) throw leaseError(fault, id);
  return { lease, leaseMs, expiresAt };
}

export async function release(redis: RedisClient, id: string, lease: string): Promise<void> {
  const fault = await releaseScript(redis, [id, lease]);
  if (fault) throw leaseError(fault, id);
}

async function claimFirstOf(redis: RedisClient, ids: string[], indexes: string[], { by, leaseMs, scope }: Claimant) {
  for (;;) {
    const [lease, now] = [randomUUID(), Date.now()];
    const id = await claimScript(redis, [JSON.stringify([ids, indexes, lease, `${leaseMs}`, by, `${now}`])]);
    if (id === null) return undefined;
    const [stored] = await readStored(redis, [id]);
    if (stored) return { case: await detailOf(redis, stored, scope), lease, leaseMs, expiresAt: now + leaseMs };
    // Somebody added a job that is not a case. It must not stay at the head of the queue for ever.
    await setAsideScript(redis, [id]);
  }
}

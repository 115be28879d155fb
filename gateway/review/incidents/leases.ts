/**
 * Claims and decides incidents. A lease on an incident keeps other moderators from the incident, and keeps its held
 * messages from timing out. Its cases can still be claimed one by one, and a decision leaves those alone.
 * A moderator of all rooms can take the lease from a moderator of only some.
 */
import { randomUUID } from 'node:crypto';
import { HushgateError } from '../../../shared/errors.ts';
import type {
  BulkAnswer,
  BulkPreview,
  IncidentClaim,
  IncidentClaimRequest,
  IncidentDecision,
  IncidentDetail,
  Lease,
} from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { applyEffects, queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import type { DecisionParts } from '../decisions/close.ts';
import { answerAfter, type Moderator, requireRoomFor } from '../decisions/decide.ts';
import { beginEffects, newOperation, storeEffects } from '../decisions/operation.ts';
import { type FixedSelection, previewSelection } from '../decisions/selection.ts';
import { type GatheringParts, gatherCopies } from './gather.ts';
import { walkIncidents } from './inbox.ts';
import { FOR_CLAIM, isIncidentId, kindOf, readIncident, readIncidents, unknownIncident } from './read.ts';

type IncidentParts = DecisionParts & GatheringParts;

interface Claimant extends Moderator {
  leaseMs: number;
}

type Choice = Pick<IncidentDecision, 'decision' | 'except'>;

const FIRST_CANDIDATES = 4;

const leaseScript = queueScript<'decided' | 'lease' | null>('incidents/lease');

const decidedAlready = () => new HushgateError('conflict', 'this incident has been decided already');
const lapsedLease = () => new HushgateError('conflict', 'the lease is wrong or has lapsed; claim the incident again');

export async function claimNextIncident(
  parts: IncidentParts,
  { except = [], kind }: IncidentClaimRequest,
  claimant: Claimant,
): Promise<IncidentClaim | undefined> {
  for await (const positions of walkIncidents(parts.redis, undefined, FIRST_CANDIDATES)) {
    const ids = positions.map(({ id }) => id).filter((id) => !except.includes(id) && (!kind || kindOf(id) === kind));
    for (const { id, claimedBy } of await readIncidents(parts.redis, ids, claimant.scope)) {
      const claim = claimedBy === undefined && (await tryToClaim(parts, id, claimant));
      if (claim) return claim;
    }
  }
  return undefined;
}

export async function claimIncident(parts: IncidentParts, id: string, claimant: Claimant): Promise<IncidentClaim> {
  await requireOpen(parts.redis, id, claimant.scope);
  const claim = await tryToClaim(parts, id, claimant);
  if (claim) return claim;
  const { claimedBy = 'somebody else' } = await requireOpen(parts.redis, id, claimant.scope);
  throw new HushgateError('conflict', `${claimedBy} has this incident`);
}

async function tryToClaim(parts: IncidentParts, id: string, { by, scope, leaseMs }: Claimant) {
  const lease = randomUUID();
  if (kindOf(id) === 'wave') await gatherCopies(parts, id, scope);
  const expiresAt = Date.now() + leaseMs;
  const globs = scope.isLimited ? JSON.stringify(scope.globs) : '';
  if (await leaseScript(parts.redis, ['claim', id, lease, leaseMs, by, globs])) return undefined;
  const incident = await readIncident(parts.redis, id, scope, FOR_CLAIM);
  if (incident) return { incident, lease, leaseMs, expiresAt };
  await leaseScript(parts.redis, ['release', id, lease]);
  return undefined;
}

export async function changeLease(
  redis: RedisClient,
  action: 'renew' | 'release',
  id: string,
  { lease, leaseMs }: Omit<Lease, 'expiresAt'>,
  scope: RoomScope,
): Promise<Lease> {
  await requireOpen(redis, id, scope);
  const expiresAt = Date.now() + leaseMs;
  const fault = await leaseScript(redis, [action, id, lease, leaseMs]);
  if (fault) throw fault === 'decided' ? decidedAlready() : lapsedLease();
  return { lease, leaseMs, expiresAt };
}

export async function decideIncident(
  parts: IncidentParts,
  id: string,
  { lease, decision, note, sanction, except }: IncidentDecision,
  { by, scope }: Moderator,
): Promise<BulkAnswer> {
  const { redis } = parts;
  const leaseKey = KEYS.incidentLease + id;
  await requireOpen(redis, id, scope);
  await requireRoomFor(redis, sanction);
  if ((await redis.hget(leaseKey, 'lease')) !== lease) throw lapsedLease();
  if (kindOf(id) === 'wave' && decision !== 'dismiss') await gatherCopies(parts, id, scope);

  const plan = { selection: await selectionOf(redis, id, { decision, except }), globs: scope.globs, note, sanction };
  const operation = newOperation(decision, by, scope);
  // The operation takes the lease over, so that a second decision under the same lease fails, and so does any claim.
  const effects = [
    ['HSET', leaseKey, 'lease', operation.id, 'globs', ''],
    ...storeEffects(operation),
    ...beginEffects(operation.id, 'deciding', plan),
  ];
  await applyEffects(redis, [['ifFieldIs', leaseKey, 'lease', lease, JSON.stringify(effects)]]);
  if ((await redis.exists(KEYS.operation + operation.id)) === 0) throw lapsedLease();
  return answerAfter(parts, operation, plan);
}

export async function previewIncident(
  redis: RedisClient,
  id: string,
  request: Choice,
  scope: RoomScope,
): Promise<BulkPreview> {
  await requireOpen(redis, id, scope);
  return previewSelection(redis, await selectionOf(redis, id, request), scope);
}

async function selectionOf(
  redis: RedisClient,
  incident: string,
  { decision, except }: Choice,
): Promise<FixedSelection> {
  // A dismissal shows texts to their rooms, so it covers nothing that came after the claim.
  const lastSeenAt = decision === 'dismiss' ? await redis.hget(KEYS.incidentLease + incident, 'lastAt') : null;
  return { incident, except, asOf: Number(lastSeenAt ?? (await redis.hget(KEYS.incident + incident, 'lastAt'))) };
}

export async function requireIncident(redis: RedisClient, id: string, scope: RoomScope): Promise<IncidentDetail> {
  const incident = isIncidentId(id) && (await readIncident(redis, id, scope));
  if (incident) return incident;
  await refuseIfOutside(redis, id, scope);
  throw unknownIncident(id);
}

async function requireOpen(redis: RedisClient, id: string, scope: RoomScope) {
  if (!isIncidentId(id)) throw unknownIncident(id);
  const [incident] = await readIncidents(redis, [id], scope);
  if (incident) return incident;
  await refuseIfOutside(redis, id, scope);
  throw decidedAlready();
}

async function refuseIfOutside(redis: RedisClient, id: string, scope: RoomScope): Promise<void> {
  if (scope.isLimited && (await redis.zscore(KEYS.incidents, id)) !== null) scope.require(null);
}

/** Carries out moderators' decisions: on one claimed case, on a selection of waiting cases, or on an incident. */

import { HushgateError } from '../../../shared/errors.ts';
import {
  type BulkAnswer,
  type BulkRequest,
  type Case,
  type DecisionAnswer,
  type DecisionRequest,
  LASTING_KINDS,
  type Outcome,
  type SanctionRequest,
} from '../../../shared/queue/api.ts';
import { placingEffects } from '../../../shared/queue/incidents/grouping.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { imposeEffect, sanctionName } from '../../../shared/queue/sanctions.ts';
import { applyEffects, type Effect, MAX_SANCTIONS } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { RoomScope } from '../../access/room-scope.ts';
import { caseKindOf } from '../cases/kinds.ts';
import { requireInScope } from '../cases/read.ts';
import { workEffects } from '../figures/work.ts';
import { proposeEffect } from '../proposals/proposals.ts';
import { sanctionFrom, tooManySanctions } from '../sanctions/store.ts';
import { closeCases, type DecisionParts } from './close.ts';
import {
  beginEffects,
  type DecisionPlan,
  finishEffects,
  newOperation,
  type Operation,
  operationKeysOf,
  progressEffect,
  storeEffects,
  whileIn,
} from './operation.ts';
import { fixSelection, selectCases } from './selection.ts';

export interface Moderator {
  by: string;
  scope: RoomScope;
}

export async function decide(
  parts: DecisionParts,
  id: string,
  request: DecisionRequest,
  { by, scope }: Moderator,
): Promise<DecisionAnswer> {
  const { lease, decision, note, also, filter, asOf, sanction, sanctionAll, allow } = request;
  const { claimedBy: _by, heldUntil: _until, ...found } = (await requireInScope(parts.redis, id, scope)).case;
  if (!also && (filter || sanctionAll))
    throw new HushgateError('bad_request', '"filter" and "sanctionAll" go only with "also"');
  if (allow && decision !== 'dismiss') throw new HushgateError('bad_request', '"allow" goes only with "dismiss"');
  const others = also && (also === 'user' ? { user: senderOf(found, 'also') } : { text: found.text });
  const proposal = allow && (await proposeEffect(parts.redis, found, allow, by));
  if (sanction) senderOf(found, 'sanction');
  await requireRoomFor(parts.redis, sanction);

  const operation = { ...newOperation(decision, by, scope), proposal: proposal?.[2] };
  const plan: DecisionPlan | undefined = others && {
    selection: fixSelection({ ...others, filter, asOf }),
    globs: scope.globs,
    note,
    sanction: sanctionAll ? sanction : undefined,
  };
  const outcome: Outcome = { decision, by, source: 'moderator', at: operation.at, note };
  const effects = [
    ...(proposal ? [proposal] : []),
    ...caseEffects(operation, found, sanction),
    ...liftingEffects(operation, found),
    ...storeEffects(operation),
    ...(plan ? beginEffects(operation.id, 'deciding', plan) : finishEffects(operation.id, 'decided')),
  ];
  await closeCases(parts, { lease }, [{ case: found, outcome, effects }]);
  const answer = await answerAfter(parts, operation, plan);
  return { case: { ...found, state: 'decided', outcome }, ...answer, decided: Math.max(1, answer.decided) };
}

/** Decides the selected cases that wait at the start, but not those that somebody has claimed. */
export async function decideAll(
  parts: DecisionParts,
  { decision, note, sanction, ...selection }: BulkRequest,
  { by, scope }: Moderator,
): Promise<BulkAnswer> {
  const plan = { selection: fixSelection(selection), globs: scope.globs, note, sanction };
  await requireRoomFor(parts.redis, sanction);
  const operation = newOperation(decision, by, scope);
  await applyEffects(parts.redis, [...storeEffects(operation), ...beginEffects(operation.id, 'deciding', plan)]);
  return answerAfter(parts, operation, plan);
}

/** The operation is stored by now, and will be finished whatever happens. So a failure here is no error for its caller. */
export async function answerAfter(
  parts: DecisionParts,
  operation: Operation,
  plan: DecisionPlan | undefined,
): Promise<BulkAnswer> {
  try {
    if (plan) await carryOutPlan(parts, operation, plan);
    return { ...(await countsOf(parts.redis, operation)), undo: operation.id };
  } catch {
    return { decided: 0, sanctioned: 0, undo: operation.id, unfinished: true };
  }
}

export async function countsOf(redis: RedisClient, { id }: Operation) {
  const keys = operationKeysOf(id);
  const [decided, sanctioned] = await Promise.all([redis.llen(keys.cases), redis.hget(keys.hash, 'sanctioned')]);
  return { decided, sanctioned: Number(sanctioned) };
}

export async function carryOutPlan(parts: DecisionParts, operation: Operation, plan: DecisionPlan): Promise<void> {
  const { id, decision, by } = operation;
  const { selection, note, sanction } = plan;
  for await (const { selected, excepted } of selectCases(parts.redis, selection, new RoomScope(plan.globs))) {
    const outcome: Outcome = { decision, by, source: 'bulk', at: Date.now(), note };
    const closings = selected.map((each) => ({
      case: each,
      outcome,
      effects: [...caseEffects(operation, each, sanction), ...liftingEffects(operation, each)],
    }));
    await closeCases(parts, { operation: id }, closings);
    const left = selection.incident?.startsWith('w') ? excepted : [];
    await applyEffects(parts.redis, [progressEffect(id), ...leaveWaveEffects(left)]);
  }
  const leaseKey = KEYS.incidentLease + selection.incident;
  await applyEffects(parts.redis, [
    whileIn(id, 'deciding', finishEffects(id, 'decided')),
    ...(selection.incident ? [['ifFieldIs', leaseKey, 'lease', id, JSON.stringify([['DEL', leaseKey]])]] : []),
  ]);
}

/** A case that is left out of a wave goes where it would be if there had been no wave. */
const leaveWaveEffects = (cases: Case[]): Effect[] =>
  cases.length === 0
    ? []
    : [
        ['leaveWave', ...cases.map(({ id }) => id)],
        ...placingEffects(cases.map((data) => ({ id: data.id, data, grouping: caseKindOf(data) }))),
      ];

function caseEffects(operation: Operation, found: Case, request: SanctionRequest | undefined): Effect[] {
  const { id, by, at, limited } = operation;
  const effects = [['noteDecided', id, found.id], ...workEffects(operation, found, 1)];
  if (!request || found.user === null) return effects;
  // Every sanction of an operation starts at the same time, so a sender's second case changes nothing.
  const sanction = { ...sanctionFrom(request, found.user, by, at), caseId: found.id };
  return [
    ...effects,
    ['imposeUndoably', id, limited ? by : '', `${at}`, ...imposeEffect(sanction, sanction.until).slice(1)],
  ];
}

/** Dismissing a case such as an appeal means that its sender was in the right, so their sanctions are lifted. */
function liftingEffects({ id, decision, by, at }: Operation, { kind, user }: Case): Effect[] {
  if (!caseKindOf({ kind }).liftsSanctions || decision !== 'dismiss' || user === null) return [];
  return LASTING_KINDS.map((each) => [
    'liftUndoably',
    id,
    sanctionName(each, user),
    `${at}`,
    JSON.stringify({ type: 'lift', user, kind: each, at, by }),
  ]);
}

export async function requireRoomFor(redis: RedisClient, sanction: SanctionRequest | undefined): Promise<void> {
  if (sanction && (await redis.zcard(KEYS.sanctionEnds)) >= MAX_SANCTIONS) throw tooManySanctions();
}

function senderOf({ user }: Case, field: string): string {
  if (user !== null) return user;
  throw new HushgateError('bad_request', `"${field}" needs a sender, and this message named no user`);
}

/** Takes a decision back: its cases wait again, and what it did to rooms, sanctions and counts is reversed. */
import { randomUUID } from 'node:crypto';
import { HushgateError } from '../../../shared/errors.ts';
import type { Case, PastDecisionList, Sanction, UndoAnswer } from '../../../shared/queue/api.ts';
import { caseIdOf } from '../../../shared/queue/case.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { imposeEffect } from '../../../shared/queue/sanctions.ts';
import { applyEffects, type Effect, queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { excerptOf } from '../cases/excerpt.ts';
import { readCases } from '../cases/read.ts';
import { workEffects } from '../figures/work.ts';
import { readSanctionsJson } from '../sanctions/store.ts';
import { type DecisionParts, reopenEffectsOf } from './close.ts';
import { countsOf, type Moderator } from './decide.ts';
import {
  beginEffects,
  finishEffects,
  type Operation,
  operationKeysOf,
  progressEffect,
  type UndoPlan,
  whileIn,
} from './operation.ts';

const PAGE = 256;

const reopenScript = queueScript<null>('reopen-cases');

/** What an operation did to one sanction. Each side is the sanction as JSON, or empty if there was none. */
interface SanctionChange {
  name: string;
  before: string;
  after: string;
}

const conflict = (reason: string) => new HushgateError('conflict', reason);

export async function undo(parts: DecisionParts, id: string, moderator: Moderator): Promise<UndoAnswer> {
  const { redis } = parts;
  const { hash } = operationKeysOf(id);
  const [state, summary] = await redis.hmget(hash, 'state', 'summary');
  if (!summary) throw new HushgateError('not_found', 'there is no such decision; one can be undone only for a day');
  if (state === 'deciding') throw conflict('this decision is still being carried out; try again in a moment');
  if (state !== 'decided') throw conflict('this decision has been undone already');
  const operation: Operation = JSON.parse(summary);
  await requireUndoable(redis, operation, moderator);

  const plan = { by: moderator.by };
  // Of two undos at the same moment, only one finds the state unchanged and leaves its mark.
  const mark = randomUUID();
  const begin = [...beginEffects(id, 'undoing', plan), ['HSET', hash, 'mark', mark]];
  await applyEffects(redis, [whileIn(id, 'decided', begin)]);
  if ((await redis.hget(hash, 'mark')) !== mark) throw conflict('this decision has been undone already');
  await carryOutUndo(parts, operation, plan);
  const [reopened, lifted] = (await redis.hmget(hash, 'reopened', 'lifted')).map(Number);
  return { reopened, lifted };
}

async function requireUndoable(redis: RedisClient, operation: Operation, { by, scope }: Moderator): Promise<void> {
  for await (const cases of casesOf(redis, operation)) {
    for (const { room } of cases) scope.require(room);
    // A message that is reported after its decision gets a second case.
    const reportIds = cases.flatMap((each) => (each.kind === 'report' ? [] : caseIdOf({ ...each, kind: 'report' })));
    if ((await readCases(redis, reportIds)).some(({ outcome }) => outcome && outcome.at > operation.at))
      throw conflict('one of its messages was reported and decided later; undo that decision first');
  }
  for await (const changes of sanctionChangesOf(redis, operation)) {
    // A sanction holds in every room, so it is not enough that the decision's cases are in the moderator's rooms.
    if (scope.isLimited && operation.by !== by) throw scope.refusal('someone else imposed this sanction');
    const inForce = await readSanctionsJson(
      redis,
      changes.map(({ name }) => name),
    );
    for (const [index, json] of inForce.entries()) {
      if (json === null || json === changes[index].after) continue;
      const later: Sanction = JSON.parse(json);
      if (later.until > Date.now() && later.at >= operation.at) {
        const who = later.by === by ? 'you' : later.by;
        throw conflict(`${who} gave ${JSON.stringify(later.user)} a later ${later.kind}; undo or lift that first`);
      }
    }
  }
}

export async function carryOutUndo(parts: DecisionParts, operation: Operation, { by }: UndoPlan): Promise<void> {
  const { redis } = parts;
  const { id, proposal } = operation;
  for await (const changes of sanctionChangesOf(redis, operation)) {
    const effects = changes.map((change) => putBackEffect(id, change, by));
    await applyEffects(redis, [whileIn(id, 'undoing', [progressEffect(id), ...effects])]);
  }
  for await (const cases of casesOf(redis, operation)) {
    const rows = cases.flatMap((each) =>
      each.outcome
        ? [[each.id, [...reopenEffectsOf(each, each.outcome, by, parts), ...workEffects(operation, each, -1)]]]
        : [],
    );
    await reopenScript(redis, [JSON.stringify([id, rows, [progressEffect(id)]])]);
  }
  const withdraw = proposal ? [['HDEL', KEYS.proposals, proposal]] : [];
  await applyEffects(redis, [whileIn(id, 'undoing', [...withdraw, ...finishEffects(id, 'undone')])]);
}

/** A sanction that the decision replaced or lifted comes back, unless it would have ended by now. */
function putBackEffect(id: string, { name, before, after }: SanctionChange, by: string): Effect {
  const at = Date.now();
  const earlier: Sanction | undefined = before ? JSON.parse(before) : undefined;
  const { user, kind }: Sanction = JSON.parse(after || before);
  const restore = earlier && earlier.until > at ? imposeEffect(earlier, Number.MAX_SAFE_INTEGER).slice(1) : [];
  return [
    'putBackSanction',
    id,
    name,
    after,
    `${at}`,
    JSON.stringify({ type: 'lift', user, kind, at, by }),
    ...restore,
  ];
}

async function* casesOf(redis: RedisClient, { id }: Operation): AsyncGenerator<Case[]> {
  for (let start = 0; ; start += PAGE) {
    const ids = await redis.lrange(operationKeysOf(id).cases, start, start + PAGE - 1);
    if (ids.length === 0) return;
    yield await readCases(redis, ids);
  }
}

async function* sanctionChangesOf(redis: RedisClient, { id }: Operation): AsyncGenerator<SanctionChange[]> {
  let cursor = '0';
  do {
    const [next, flat] = await redis.hscan(operationKeysOf(id).sanctions, cursor, 'COUNT', PAGE);
    const changes = Array.from({ length: flat.length / 2 }, (_, index) => {
      const [before, after] = flat[2 * index + 1].split('\n');
      return { name: flat[2 * index], before, after };
    });
    if (changes.length > 0) yield changes;
    cursor = next;
  } while (cursor !== '0');
}

export async function listPastDecisions(redis: RedisClient, { by, scope }: Moderator): Promise<PastDecisionList> {
  const read = async (id: string) => {
    const keys = operationKeysOf(id);
    const [state, summary] = await redis.hmget(keys.hash, 'state', 'summary');
    if (state !== 'decided' || !summary) return [];
    const operation: Operation = JSON.parse(summary);
    const counts = await countsOf(redis, operation);
    const [first] = await readCases(redis, await redis.lrange(keys.cases, 0, 0));
    if (counts.decided === 0 || !scope.covers(first?.room)) return [];
    return [
      { ...counts, undo: id, decision: operation.decision, at: operation.at, first: first ? excerptOf(first) : null },
    ];
  };
  return { decisions: (await Promise.all((await redis.lrange(KEYS.operationsBy + by, 0, -1)).map(read))).flat() };
}

/** Deleting cases: those past their retention, and all of one user's on request. */

import type { Erasure } from '../../../shared/queue/api.ts';
import { CASE_ID_GLOB, type CaseExtra, closedScoreOf, historyOf, indexesOf } from '../../../shared/queue/case.ts';
import { KEYS, QUEUE } from '../../../shared/queue/keys.ts';
import { walk } from '../../../shared/queue/places.ts';
import { runSteps, script } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { scanEntries } from '../audit/log.ts';
import { RETRY_WINDOW_SECONDS } from '../decisions/close.ts';
import { readCases } from './read.ts';
import { historiesOf } from './search.ts';

const PAGE = 200;

const REMOVE = script<number>(`
  local removed = 0
  for _, row in ipairs(cjson.decode(ARGV[1])) do
    local id, indexes = unpack(row)
    local job = queue.prefix .. id
    removed = removed + call('DEL', job)
    call('DEL', job .. ':logs')
    if call('ZREM', queue.completed, id) == 0 and not leaveWaiting(id) then
      leaveActive(id)
      call('LREM', queue.wait, 1, id)
      call('ZREM', queue.delayed, id)
      call('ZREM', queue.failed, id)
    end
    call('ZREM', keys.held, id)
    for _, index in ipairs(indexes) do call('ZREM', index, id) end
    if ARGV[2] == 'erase' then call('SET', keys.closed .. id, '', 'EX', ${RETRY_WINDOW_SECONDS}) end
  end
  return removed`);

async function remove(redis: RedisClient, ids: string[], why: 'erase' | 'expire'): Promise<number> {
  const indexes = new Map(ids.map((id) => [id, [] as string[]]));
  for (const each of await readCases(redis, ids))
    indexes.set(
      each.id,
      each.user === null ? indexesOf(each) : [...indexesOf(each), historyOf(each.user, each.outcome?.decision)],
    );
  return REMOVE(redis, [JSON.stringify([...indexes]), why]);
}

/** Deletes one page of the cases that were closed before a time. True if there may be more. */
export async function expireCases(redis: RedisClient, beforeMs: number): Promise<boolean> {
  const ids = await redis.zrangebyscore(QUEUE.completed, 0, closedScoreOf(beforeMs), 'LIMIT', 0, PAGE);
  if (ids.length > 0) await remove(redis, ids, 'expire');
  return ids.length === PAGE;
}

/**
 * Deletes a user's cases, the decisions on them, and their messages in other cases' context. A sanction stays, or
 * asking for erasure would lift a ban. If it is cut short, running it again finishes it.
 */
export async function eraseUser(redis: RedisClient, user: string, by: string): Promise<Erasure> {
  // First, so that gateways stop putting the user's messages into new cases. Deleting comes before writing because a
  // Redis that is out of memory lets a script go on once it has changed anything.
  const entry = JSON.stringify({ type: 'erasure', user, by, at: Date.now() });
  await runSteps(redis, [
    ['DEL', KEYS.strikes + user],
    ['log', entry],
  ]);

  const erased = { cases: 0, auditEntries: 0 };
  // Undecided ones first: a case that is decided meanwhile is then met in the history.
  const sets = [KEYS.user + user, ...historiesOf(user)];
  const stretches = sets.map((set) => ({ sets: [set], min: 0, max: Number.MAX_SAFE_INTEGER }));
  for await (const places of walk(redis, stretches)) {
    const ids = places.map(({ id }) => id);
    erased.cases += await remove(redis, ids, 'erase');
  }
  await redis.del(historiesOf(user));
  for await (const entries of scanEntries(redis, { type: 'decision', user }))
    if (entries.length > 0) erased.auditEntries += await redis.xdel(KEYS.log, ...entries.map(({ cursor }) => cursor));
  await eraseFromContext(redis, user);
  return erased;
}

// SCAN runs in a script so that, on a Cluster, it runs on the node that has the queue.
const FIND_IN_CONTEXT = script<[string, [string, string][]]>(`
  local cursor, jobs = unpack(call('SCAN', ARGV[1], 'MATCH', queue.prefix .. '${CASE_ID_GLOB}', 'COUNT', 1000, 'TYPE', 'hash'))
  local found = {}
  for _, job in ipairs(jobs) do
    local extra = call('HGET', job, 'extra')
    if extra and string.find(extra, ARGV[2], 1, true) then found[#found + 1] = { job, extra } end
  end
  return { cursor, found }`);

const REWRITE = script<number>(`
  local missed = 0
  for i = 1, #ARGV, 3 do
    if call('HGET', ARGV[i], 'extra') ~= ARGV[i + 1] then missed = missed + 1
    else call('HDEL', ARGV[i], 'extra') call('HSET', ARGV[i], 'extra', ARGV[i + 2]) end
  end
  return missed`);

async function eraseFromContext(redis: RedisClient, user: string): Promise<void> {
  for (let cursor = '0'; ; ) {
    const [next, found] = await FIND_IN_CONTEXT(redis, [cursor, `[${JSON.stringify(user)},`]);
    const rewrites = found.flatMap(([job, json]) => {
      const extra: CaseExtra = JSON.parse(json);
      return [job, json, JSON.stringify({ ...extra, context: extra.context.filter(([sender]) => sender !== user) })];
    });
    // Another erasure got to one of them first: read them again.
    if (rewrites.length > 0 && (await REWRITE(redis, rewrites)) > 0) continue;
    if (next === '0') return;
    cursor = next;
  }
}

/**
 * Every change to review is one Lua script, so it happens whole or not at all, whoever dies. A script checks that the
 * change may happen; what the change is, is mostly worked out in TypeScript and handed over as a list of steps.
 */
import { hash } from 'node:crypto';
import { messageOf } from '../errors.ts';
import type { RedisClient } from '../redis/connection.ts';
import { KEYS, QUEUE, WEBHOOKS } from './keys.ts';

/** A Redis command, or the name of a function in `steps` below, and its arguments. */
export type Step = string[];

export const MAX_SANCTIONS = 100_000;
export const MAX_PENDING_WEBHOOKS = 1_000_000;

const table = (names: Record<string, string>) =>
  `{${Object.entries(names).map(([name, value]) => `${name}='${value}'`)}}`;

/** What every script may use. Messages are never decoded here: Lua's JSON refuses half a surrogate pair. */
const LIBRARY = `
local call, queue, webhooks, keys = redis.call, ${table(QUEUE)}, ${table(WEBHOOKS)}, ${table(KEYS)}
local steps, logged = {}, false

local function run(list)
  for _, step in ipairs(list) do
    local own = steps[step[1]]
    if own then own(unpack(step, 2)) else call(unpack(step)) end
  end
end

local function wakeWorkers(target)
  if call('HEXISTS', target.meta, 'paused') == 0 then call('ZADD', target.marker, 0, '0') end
end

-- For BullMQ's QueueEvents.
local maxEvents
local function emit(event, id, ...)
  maxEvents = maxEvents or call('HGET', queue.meta, 'opts.maxLenEvents') or '10000'
  call('XADD', queue.events, 'MAXLEN', '~', maxEvents, '*', 'event', event, 'jobId', id, ...)
end

local function leaveWaiting(id)
  return call('ZREM', queue.prioritized, id) + call('ZREM', keys.escalated, id) > 0
end

local function leaveActive(id)
  call('DEL', queue.prefix .. id .. ':lock')
  call('SREM', queue.stalled, id)
  call('LREM', queue.active, 1, id)
end

-- Back to its old place. BullMQ's count of stalls goes, or a worker would fail a case that was abandoned twice.
local function putBack(id, from)
  local job = queue.prefix .. id
  local at, score, escalated, outcome = unpack(call('HMGET', job, 'timestamp', 'score', 'escalated', 'outcome'))
  if not at then return end
  -- Somebody had BullMQ retry a decided case.
  if outcome then return call('ZADD', queue.completed, call('TIME')[1], id) end
  call('HDEL', job, 'stc', 'defa', 'claimedBy')
  call('ZADD', escalated and keys.escalated or queue.prioritized, score or 0, id)
  if escalated then return end
  emit('waiting', id, 'prev', from or 'active')
  wakeWorkers(queue)
end

-- From a set of finished jobs to the moderators alone, or the worker that could not decide would get it again.
local function escalate(id, from, reason)
  local job = queue.prefix .. id
  call('ZREM', from, id)
  if call('HDEL', job, 'finishedOn') == 1 then call('HSET', job, 'escalated', reason) end
  putBack(id)
end

-- Why a lease does not hold, or nil if it does.
local function leaseFault(id, lease)
  local job = queue.prefix .. id
  if call('EXISTS', job) == 0 then return 'unknown' end
  if call('HEXISTS', job, 'outcome') == 1 then return 'decided' end
  if call('GET', job .. ':lock') ~= lease then return 'lease' end
end

-- Gateways also poll the log, so a user that may not publish only makes them slower.
function steps.log(entry)
  if not logged then redis.pcall('PUBLISH', keys.log, '') end
  logged = true
  return call('XADD', keys.log, '*', 'v1', entry)
end

function steps.logAndPost(entry, at, options)
  local cursor = steps.log(entry)
  if call('LLEN', webhooks.wait) + call('ZCARD', webhooks.delayed) >= ${MAX_PENDING_WEBHOOKS} then return end
  local id = 'd' .. cursor
  call('HSET', webhooks.prefix .. id, 'name', 'decision', 'data', '{"schema":1,"cursor":"' .. cursor .. '"}',
    'opts', options, 'timestamp', at, 'delay', '0', 'priority', '0')
  call('LPUSH', webhooks.wait, id)
  wakeWorkers(webhooks)
end

local function hasRoomForSanction(name)
  return call('ZSCORE', keys.sanctionEnds, name) or call('ZCARD', keys.sanctionEnds) < ${MAX_SANCTIONS}
end

-- Unless the same kind of sanction already lasts until 'unlessUntil'.
function steps.impose(name, ends, sanction, entry, unlessUntil)
  local current = call('ZSCORE', keys.sanctionEnds, name)
  if (current and tonumber(current) >= tonumber(unlessUntil)) or not hasRoomForSanction(name) then return end
  call('ZADD', keys.sanctionEnds, ends, name)
  call('HSET', keys.sanctions, name, sanction)
  steps.log(entry)
end

-- Counts a case against its sender, and at the limit takes the rest of its arguments to 'impose'.
function steps.strike(strikes, id, at, windowMs, limit, ...)
  call('ZADD', strikes, at, id)
  call('ZREMRANGEBYSCORE', strikes, '-inf', at - windowMs)
  call('PEXPIRE', strikes, windowMs)
  if call('ZCOUNT', strikes, '-inf', at + windowMs) < tonumber(limit) then return end
  call('DEL', strikes)
  steps.impose(...)
end
`;

export type Script<Answer> = (redis: RedisClient, args: (string | number | Buffer)[]) => Promise<Answer>;

/** All keys share a Cluster slot, so a script declares just one, to be routed by. */
export function script<Answer>(body: string): Script<Answer> {
  const source = LIBRARY + body;
  const sha = hash('sha1', source);
  return async (redis, args) => {
    const all = [1, QUEUE.meta, ...args];
    try {
      return (await redis.call('evalsha', [sha, ...all])) as Answer;
    } catch (error) {
      if (!messageOf(error).startsWith('NOSCRIPT')) throw error;
      return (await redis.call('eval', [source, ...all])) as Answer;
    }
  };
}

const RUN = script<null>('run(cjson.decode(ARGV[1]))');

/** Takes steps that need no check, all or none. */
export const runSteps = (redis: RedisClient, steps: Step[]): Promise<null> => RUN(redis, [JSON.stringify(steps)]);

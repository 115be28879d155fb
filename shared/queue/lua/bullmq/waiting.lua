--[[
  Moves jobs into and out of the two sets in which cases wait. Workers and moderators take cases from BullMQ's
  "prioritized" set. Only moderators take them from the set of escalated cases.

  Input: the constants "queue" and "keys".
  Output: the list and the functions below. Other scripts include this file.
]]
-- @include events.lua
-- @include jobs.lua
-- @include completed.lua

local waitingSets = { queue.prioritized, keys.escalated }

local function countWaiting()
  return redis.call('ZCARD', queue.prioritized) + redis.call('ZCARD', keys.escalated)
end

-- Counts the jobs that BullMQ has retried or found stalled, and that the next sweep will put back.
local function countRetried() return redis.call('LLEN', queue.wait) end

-- Returns true if the job was waiting.
local function leaveWaiting(id)
  if redis.call('ZREM', keys.escalated, id) == 0 then return redis.call('ZREM', queue.prioritized, id) == 1 end
  unreserve(id)
  return true
end

-- Makes a job wait in its old position. "from" is the state that it leaves, for BullMQ's event.
local function putBack(id, from)
  local job = jobKey(id)
  local at, score, escalated, outcome = unpack(redis.call('HMGET', job, 'timestamp', 'score', 'escalated', 'outcome'))
  if not at then return end
  -- A job that has an outcome gets here when somebody asks BullMQ to retry a decided case.
  if outcome then return markClosed(id) end
  -- BullMQ's count of stalls is deleted, or a worker would fail a case that was abandoned twice.
  redis.call('HDEL', job, 'stc', 'defa', 'claimedBy')
  redis.call('ZADD', escalated and keys.escalated or queue.prioritized, score or 0, id)
  if escalated then return reserve(id) end
  emit('waiting', id, 'prev', from)
  wakeWorkers(queue)
end

-- Closes a decided case again if somebody has asked BullMQ to retry it. Returns true if it did so.
local function refuseRetry(id)
  if redis.call('HEXISTS', jobKey(id), 'outcome') == 0 or not leaveWaiting(id) then return false end
  markClosed(id)
  return true
end

-- Gives a job that a worker has finished to the moderators alone, so that the same worker does not get it again.
local function escalate(id, reason)
  redis.call('ZREM', queue.completed, id)
  redis.call('ZREM', queue.failed, id)
  if redis.call('HDEL', jobKey(id), 'finishedOn') == 1 then redis.call('HSET', jobKey(id), 'escalated', reason) end
  putBack(id, 'active')
end

--[[
  Reads and writes BullMQ's set of completed jobs. A worker scores the job that it completes in milliseconds. Once a
  gateway has carried out the result, the case is closed and its job is scored in seconds.

  Input: the constants "queue" and CLOSED_BELOW, which lies between the two kinds of score.
  Output: the functions below. Other scripts include this file.
]]
-- @include events.lua
-- @include jobs.lua

local function countCompleted() return redis.call('ZCARD', queue.completed) end

-- Returns true if a worker has completed the job and no gateway has carried out the result yet.
local function hasWorkerResult(id)
  return tonumber(redis.call('ZSCORE', queue.completed, id) or 0) > CLOSED_BELOW
end

local function listWorkerResults(limit)
  return redis.call('ZRANGEBYSCORE', queue.completed, '(' .. CLOSED_BELOW, '+inf', 'LIMIT', 0, limit)
end

local function listClosedBefore(atMs, limit)
  return redis.call('ZRANGEBYSCORE', queue.completed, 0, atMs / 1000, 'LIMIT', 0, limit)
end

-- Without a time, the case counts as closed now.
local function markClosed(id, atMs)
  redis.call('ZADD', queue.completed, atMs and atMs / 1000 or redis.call('TIME')[1], id)
end

-- Writes what a worker would have written, for a job that a moderator or the gateway has decided.
local function writeResult(id, returned, atMs)
  redis.call('HSET', jobKey(id), 'returnvalue', returned, 'finishedOn', atMs)
  emit('completed', id, 'returnvalue', returned, 'prev', 'active')
end

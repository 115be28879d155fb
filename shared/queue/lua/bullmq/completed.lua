--[[
  Reads and writes BullMQ's set of completed jobs, which is scored by time. The score also tells a job's state:
    whole milliseconds        a worker has completed it, and no gateway has carried out the result yet
    milliseconds less a half  the case is closed
    seconds                   the case was closed by version 0.1, or while a gateway of that version was live

  Input: the constants "queue" and SECONDS_BELOW, which lies between times in seconds and times in milliseconds.
  Output: the functions below. Other scripts include this file.
]]
-- @include events.lua
-- @include jobs.lua

local function countCompleted() return redis.call('ZCARD', queue.completed) end

local function closedScoreOf(atMs) return math.floor(atMs + 0.5) - 0.5 end
local function isWorkersScore(score) return tonumber(score) > SECONDS_BELOW and score % 1 == 0 end
local function hasWorkerResult(id) return isWorkersScore(redis.call('ZSCORE', queue.completed, id) or 0) end

local function listClosedBefore(atMs, limit)
  local ids = redis.call('ZRANGEBYSCORE', queue.completed, 0, atMs / 1000, 'LIMIT', 0, limit)
  if tonumber(atMs) <= SECONDS_BELOW then return ids end
  local rows = redis.call('ZRANGEBYSCORE', queue.completed, SECONDS_BELOW, atMs, 'WITHSCORES', 'LIMIT', 0, limit - #ids)
  for i = 1, #rows, 2 do if not isWorkersScore(rows[i + 1]) then ids[#ids + 1] = rows[i] end end
  return ids
end

-- Without a time, the case counts as closed now.
local function markClosed(id, atMs)
  atMs = atMs or redis.call('TIME')[1] * 1000
  redis.call('ZADD', queue.completed, isOldGatewayLive() and atMs / 1000 or closedScoreOf(atMs), id)
end

-- Writes what a worker would have written, for a job that a moderator or the gateway has decided.
local function writeResult(id, returned, atMs)
  redis.call('HSET', jobKey(id), 'returnvalue', returned, 'finishedOn', atMs)
  emit('completed', id, 'returnvalue', returned, 'prev', 'active')
end

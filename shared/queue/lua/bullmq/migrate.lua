--[[
  Changes what version 0.1 wrote. It scored closed jobs in seconds, and kept escalated jobs in none of BullMQ's sets.

  Input: the constants "queue", "keys" and SECONDS_BELOW.
  Output: the functions below, which return true if work remains. Other scripts include this file.
]]
-- @include completed.lua

local PAGE = 500

local function rescoreClosedJobs()
  local rows = redis.call('ZREVRANGEBYSCORE', queue.completed, SECONDS_BELOW, 0, 'WITHSCORES', 'LIMIT', 0, PAGE)
  for i = 1, #rows, 2 do redis.call('ZADD', queue.completed, closedScoreOf(rows[i + 1] * 1000), rows[i]) end
  return #rows == 2 * PAGE
end

local function repairReservedJob(id)
  -- The job was removed through BullMQ, which does not know about our set.
  if not jobExists(id) then redis.call('ZREM', keys.escalated, id) end
  if redis.call('ZSCORE', keys.escalated, id) or redis.call('SISMEMBER', keys.claimed, id) == 1 then
    reserve(id)
  elseif not jobExists(id) or redis.call('HEXISTS', jobKey(id), 'score') == 1 then
    unreserve(id)
  end
end

-- Makes BullMQ's set of reserved jobs hold exactly the escalated and the claimed cases. A pass scans both sets, and
-- starts when "force" is true or their sizes disagree.
local function repairReservedJobs(force)
  local expected = redis.call('ZCARD', keys.escalated) + redis.call('SCARD', keys.claimed)
  local isUnderWay = redis.call('EXISTS', keys.repairCursors) == 1
  if force or (not isUnderWay and expected ~= redis.call('ZCARD', queue.reserved)) then
    redis.call('HSET', keys.repairCursors, keys.escalated, 0, queue.reserved, 0)
  end
  local cursors = redis.call('HGETALL', keys.repairCursors)
  for i = 1, #cursors, 2 do
    local cursor, rows = unpack(redis.call('ZSCAN', cursors[i], cursors[i + 1], 'COUNT', PAGE))
    for row = 1, #rows, 2 do repairReservedJob(rows[row]) end
    redis.call('HSET', keys.repairCursors, cursors[i], cursor)
    if cursor == '0' then redis.call('HDEL', keys.repairCursors, cursors[i]) end
  end
  return redis.call('EXISTS', keys.repairCursors) == 1
end

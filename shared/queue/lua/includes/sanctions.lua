--[[
  Imposes sanctions. The name of a sanction is "KIND:USER".

  Input: the constants "keys" and MAX_SANCTIONS.
  Output: the functions below. Other scripts include this file.
]]
-- @include log.lua

local function hasRoomForSanction(name)
  return redis.call('ZSCORE', keys.sanctionEnds, name) or redis.call('ZCARD', keys.sanctionEnds) < MAX_SANCTIONS
end

-- Does nothing if a sanction of this name already lasts until "unlessUntil". "sanction" and "entry" are JSON.
local function impose(name, ends, sanction, entry, unlessUntil)
  local current = redis.call('ZSCORE', keys.sanctionEnds, name)
  if (current and tonumber(current) >= tonumber(unlessUntil)) or not hasRoomForSanction(name) then return end
  redis.call('ZADD', keys.sanctionEnds, ends, name)
  redis.call('HSET', keys.sanctions, name, sanction)
  appendToLog(entry)
end

-- Returns true if the sanction was in force. "entry" is JSON.
local function lift(name, now, entry)
  if tonumber(redis.call('ZSCORE', keys.sanctionEnds, name) or 0) <= tonumber(now) then return false end
  redis.call('ZREM', keys.sanctionEnds, name)
  redis.call('HDEL', keys.sanctions, name)
  appendToLog(entry)
  return true
end

-- Adds a case to its sender's recent cases. When they reach "limit", the remaining arguments go to "impose".
local function countTowardsAutoMute(recentCases, id, at, windowMs, limit, ...)
  redis.call('ZADD', recentCases, at, id)
  redis.call('ZREMRANGEBYSCORE', recentCases, '-inf', at - windowMs)
  redis.call('PEXPIRE', recentCases, windowMs)
  if redis.call('ZCOUNT', recentCases, '-inf', at + windowMs) < tonumber(limit) then return end
  redis.call('DEL', recentCases)
  impose(...)
end

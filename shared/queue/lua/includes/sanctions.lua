--[[
  Imposes and lifts sanctions. The name of a sanction is "KIND:USER".

  Input: the constants "keys" and MAX_SANCTIONS.
  Output: the functions below. Other scripts include this file.
]]
-- @include log.lua

-- Returns a sanction's hash, its sorted set of end times, and the format of its log entries. Version 0.1 knows only
-- mutes and bans, so the other kinds are kept where it does not look.
local function storeOf(name)
  if name:find('^mute:') or name:find('^ban:') then return keys.sanctions, keys.sanctionEnds, 'v1' end
  return keys.shadows, keys.shadowEnds, 'v2'
end

local function userOf(name) return name:match(':(.*)') end

-- Returns the time at which a sanction ends, or 0 if there is none of this name.
local function endOf(name)
  local _, endTimes = storeOf(name)
  return tonumber(redis.call('ZSCORE', endTimes, name) or 0)
end

local function hasRoomForSanction(name)
  local _, endTimes = storeOf(name)
  return name:find('^warn:') or endOf(name) > 0 or redis.call('ZCARD', endTimes) < MAX_SANCTIONS
end

-- A user's record shows this many of the latest entries about their sanctions, for this long after the last one.
local PAST_ENTRIES, PAST_DAYS = 30, 90

local function logSanction(name, entry, format)
  local past = keys.pastSanctions .. userOf(name)
  if redis.call('LPUSH', past, entry) > PAST_ENTRIES then redis.call('RPOP', past) end
  redis.call('EXPIRE', past, PAST_DAYS * 86400)
  appendToLog(entry, format)
end

-- Returns true, unless a sanction of this name already lasts until "unlessUntil" or there is no room for another.
-- "sanction" and "entry" are JSON. A warning is only logged.
local function impose(name, ends, sanction, entry, unlessUntil)
  local sanctions, endTimes, format = storeOf(name)
  if endOf(name) >= tonumber(unlessUntil) or not hasRoomForSanction(name) then return false end
  allowWritesWhenFull()
  if not name:find('^warn:') then
    redis.call('ZADD', endTimes, ends, name)
    redis.call('HSET', sanctions, name, sanction)
  end
  if name:find('^ban:') then redis.call('HDEL', keys.pendingBans, userOf(name)) end
  logSanction(name, entry, format)
  return true
end

-- Returns true if the sanction was in force. "entry" is JSON.
local function lift(name, now, entry)
  local sanctions, endTimes, format = storeOf(name)
  if endOf(name) <= tonumber(now) then return false end
  redis.call('ZREM', endTimes, name)
  redis.call('HDEL', sanctions, name)
  -- If the ladder imposed this sanction, the user's points start to decay again.
  local strikes = keys.strikes .. userOf(name)
  local packed = redis.call('GET', strikes)
  local state = packed and cmsgpack.unpack(packed)
  if state and state.name == name then
    state.pausedUntil = tonumber(now)
    redis.call('SET', strikes, cmsgpack.pack(state), 'KEEPTTL')
  end
  logSanction(name, entry, format)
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

--[[
  Keeps track of the jobs that a moderator or a worker has. A worker's job is in BullMQ's list of active jobs. A
  moderator's is in our own set, because that list counts against the queue's global concurrency.

  Input: the constants "queue" and "keys".
  Output: the functions below. Other scripts include this file.
]]
-- @include events.lua
-- @include jobs.lua

local function countActive() return redis.call('LLEN', queue.active) + redis.call('SCARD', keys.claimed) end

local function listActive(limit)
  local ids = redis.call('LRANGE', queue.active, 0, limit and limit - 1 or -1)
  for _, id in ipairs(redis.call('SMEMBERS', keys.claimed)) do
    if not limit or #ids < tonumber(limit) then ids[#ids + 1] = id end
  end
  return ids
end

-- Gives a job that has just stopped waiting to a moderator.
local function enterActive(id, lease, leaseMs, by, now)
  if isOldGatewayLive() then
    redis.call('LPUSH', queue.active, id)
  else
    redis.call('SADD', keys.claimed, id)
    reserve(id)
  end
  redis.call('SET', lockKey(id), lease, 'PX', leaseMs)
  redis.call('HSET', jobKey(id), 'processedOn', now, 'claimedBy', by)
  emit('active', id, 'prev', 'waiting')
end

local function leaveActive(id)
  redis.call('DEL', lockKey(id))
  redis.call('SREM', queue.stalled, id)
  redis.call('SREM', keys.claimed, id)
  redis.call('LREM', queue.active, 1, id)
  unreserve(id)
end

--[[
  Moves jobs into and out of BullMQ's list of active jobs, which are those that a moderator or a worker has.

  Input: the constant "queue".
  Output: the functions below. Other scripts include this file.
]]
-- @include events.lua
-- @include jobs.lua

local function countActive() return redis.call('LLEN', queue.active) end
local function listActive(limit) return redis.call('LRANGE', queue.active, 0, limit and limit - 1 or -1) end

-- Gives a job that has just stopped waiting to a moderator.
local function enterActive(id, lease, leaseMs, by, now)
  redis.call('LPUSH', queue.active, id)
  redis.call('SET', lockKey(id), lease, 'PX', leaseMs)
  redis.call('HSET', jobKey(id), 'processedOn', now, 'claimedBy', by)
  emit('active', id, 'prev', 'waiting')
end

local function leaveActive(id)
  redis.call('DEL', lockKey(id))
  redis.call('SREM', queue.stalled, id)
  redis.call('LREM', queue.active, 1, id)
end

--[[
  Adds jobs to the BullMQ queue of webhooks, and looks at its first job.

  Input: the constant "webhooks", which holds the keys of that queue.
  Output: the functions below. Other scripts include this file.
]]
-- @include events.lua

local MAX_PENDING_WEBHOOKS = 1000000

-- The job holds only the cursor of an entry in the audit log. "options" are BullMQ's options for it, as JSON.
local function addWebhookJob(cursor, at, options)
  if redis.call('LLEN', webhooks.wait) + redis.call('ZCARD', webhooks.delayed) >= MAX_PENDING_WEBHOOKS then return end
  local id = 'd' .. cursor
  redis.call('HSET', webhooks.prefix .. id, 'name', 'decision', 'data', '{"schema":1,"cursor":"' .. cursor .. '"}',
    'opts', options, 'timestamp', at, 'delay', '0', 'priority', '0')
  redis.call('LPUSH', webhooks.wait, id)
  wakeWorkers(webhooks)
end

-- Returns the id of the job that a worker should take next, or false if there is none or the queue is paused.
local function nextWebhookJob()
  return redis.call('HEXISTS', webhooks.meta, 'paused') == 0 and redis.call('LINDEX', webhooks.wait, -1)
end

--[[
  Tells BullMQ's workers and listeners that something changed.

  Input: the constant "queue", which holds the keys of the review queue.
  Output: the functions below. Other scripts include this file.
]]

-- Wakes a worker that waits for a job of the given queue, unless that queue is paused.
local function wakeWorkers(target)
  if redis.call('HEXISTS', target.meta, 'paused') == 0 then redis.call('ZADD', target.marker, 0, '0') end
end

-- Adds an event to the stream that BullMQ's QueueEvents reads.
local maxEvents
local function emit(event, id, ...)
  maxEvents = maxEvents or redis.call('HGET', queue.meta, 'opts.maxLenEvents') or '10000'
  redis.call('XADD', queue.events, 'MAXLEN', '~', maxEvents, '*', 'event', event, 'jobId', id, ...)
end

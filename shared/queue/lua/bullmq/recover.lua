--[[
  Makes jobs wait again after a moderator or a worker has let go of them without a decision.

  Input: the constants "queue" and PRIORITY_STEP.
  Output: the function below. Other scripts include this file.
]]
-- @include waiting.lua
-- @include active.lua

-- BullMQ scores a delayed job as its time in milliseconds, multiplied by this number.
local DELAY_SCALE = 4096

-- Handles at most "limit" jobs of each kind.
local function recoverJobs(now, limit)
  for _, id in ipairs(listActive()) do
    if not isLocked(id) then
      leaveActive(id)
      -- A gateway of version 0.1 may have ended the claim, and a worker may have completed the job since.
      if not hasWorkerResult(id) then putBack(id, 'active') end
    end
  end
  -- BullMQ puts the jobs that it retries or finds stalled into a plain list, which ignores their priority.
  for _, id in ipairs(redis.call('RPOP', queue.wait, limit) or {}) do putBack(id, 'active') end
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', queue.delayed, 0, now * DELAY_SCALE, 'LIMIT', 0, limit)) do
    redis.call('ZREM', queue.delayed, id)
    putBack(id, 'delayed')
  end
  -- A completed job that BullMQ is asked to retry is scored by a counter, which is far below any time in seconds.
  for priority = 1, 6 do
    local from = priority * PRIORITY_STEP
    for _, id in ipairs(redis.call('ZRANGEBYSCORE', queue.prioritized, from, from + 1e9, 'LIMIT', 0, limit)) do refuseRetry(id) end
  end
  for _, id in ipairs(redis.call('ZRANGE', queue.failed, 0, limit - 1)) do
    escalate(id, 'a worker failed: ' .. string.sub(redis.call('HGET', jobKey(id), 'failedReason') or '', 1, 500))
  end
end

--[[
  Deletes a job, whatever its state.

  Input: the constant "queue".
  Output: the function below. Other scripts include this file.
]]
-- @include waiting.lua
-- @include active.lua

-- Returns 1 if the job existed, and 0 otherwise.
local function deleteJob(id)
  local deleted = redis.call('DEL', jobKey(id))
  redis.call('DEL', jobKey(id) .. ':logs')
  if redis.call('ZREM', queue.completed, id) == 0 and not leaveWaiting(id) then
    leaveActive(id)
    redis.call('LREM', queue.wait, 1, id)
    redis.call('ZREM', queue.delayed, id)
    redis.call('ZREM', queue.failed, id)
  end
  return deleted
end

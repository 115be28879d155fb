--[[
  Completes a job that a moderator has just claimed and that turned out not to be a case.

  Input:
    ARGV[1]  the id of the job

  Output: nothing.
]]
-- @include bullmq/waiting.lua
-- @include bullmq/active.lua
local id = ARGV[1]
leaveActive(id)
redis.call('HSET', jobKey(id), 'outcome', 'null')
putBack(id, 'active')

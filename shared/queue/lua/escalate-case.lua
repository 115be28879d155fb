--[[
  Gives the moderators a case that a worker completed without deciding it.

  Input:
    ARGV[1]  the id of the job
    ARGV[2]  the reason. It is absent if the job is not a case, and the job is then only marked as closed.

  Output: nothing.
]]
-- @include bullmq/waiting.lua
-- @include bullmq/completed.lua
local id, reason = unpack(ARGV)
if not hasWorkerResult(id) then return end
if reason then escalate(id, reason) else markClosed(id) end

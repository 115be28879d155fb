--[[
  Picks out the routine cases, which are in no incident.

  Input:
    ARGV  the ids of some cases

  Output: the ids of those that are routine.
]]
-- @include bullmq/jobs.lua
local ids = {}
for _, id in ipairs(ARGV) do if isRoutine(id) then ids[#ids + 1] = id end end
return ids

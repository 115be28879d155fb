--[[
  Takes one step of the migration from the way in which version 0.1 used BullMQ's sets. It is safe to run at any time.

  Input:
    ARGV[1]  'wait' while a gateway of version 0.1 is live, and 'migrate' otherwise

  Output: 1 if work remains, and 0 otherwise.
]]
-- @include bullmq/migrate.lua
-- @include includes/memory.lua

-- The mark ends by itself, in case every newer gateway stops.
local MARK_MS = 60000

allowWritesWhenFull()
if ARGV[1] == 'wait' then
  redis.call('SET', keys.oldGatewayLive, '', 'PX', MARK_MS)
  return 0
end
local oldGatewayLeft = redis.call('DEL', keys.oldGatewayLive) == 1
local hasMoreScores = rescoreClosedJobs()
return (repairReservedJobs(oldGatewayLeft) or hasMoreScores) and 1 or 0

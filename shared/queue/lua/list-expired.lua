--[[
  Lists the cases that were closed before a time, or else the routine cases whose own time is up.

  Input:
    ARGV[1]  the time, in milliseconds
    ARGV[2]  the most cases to list
    ARGV[3]  the time now

  Output: their ids, oldest first.
]]
-- @include bullmq/completed.lua
local ids = listClosedBefore(ARGV[1], ARGV[2])
return #ids > 0 and ids or redis.call('ZRANGEBYSCORE', keys.keptBriefly, 0, ARGV[3], 'LIMIT', 0, ARGV[2])

--[[
  Lists the cases that were closed before a time.

  Input:
    ARGV[1]  the time, in milliseconds
    ARGV[2]  the most cases to list

  Output: their ids, oldest first.
]]
-- @include bullmq/completed.lua
return listClosedBefore(ARGV[1], ARGV[2])

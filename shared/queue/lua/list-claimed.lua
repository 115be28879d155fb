--[[
  Lists the cases that moderators and workers have.

  Input:
    ARGV[1]  the most cases to list

  Output: their ids, in no order.
]]
-- @include bullmq/active.lua
return listActive(ARGV[1])

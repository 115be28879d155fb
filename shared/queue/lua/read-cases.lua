--[[
  Reads the jobs of cases.

  Input:
    ARGV  the ids

  Output: a JobRow (see read.ts) for each id, in the same order.
]]
-- @include bullmq/jobs.lua
local rows = {}
for i, id in ipairs(ARGV) do
  rows[i] = readJob(id)
  if rows[i][1] then rows[i][8] = redis.call('ZSCORE', keys.held, id) end
end
return rows

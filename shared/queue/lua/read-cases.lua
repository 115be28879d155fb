--[[
  Reads the jobs of cases.

  Input:
    ARGV  the ids

  Output: a JobRow (see read.ts) for each id, in the same order. The list ends early once it is large.
]]
-- @include bullmq/jobs.lua
local MAX_BYTES = 256 * 1024
local rows, bytes = {}, 0
for i, id in ipairs(ARGV) do
  rows[i] = readJob(id)
  local data, extra, outcome = unpack(rows[i])
  if data then
    rows[i][8], rows[i][11] = redis.call('ZSCORE', keys.held, id), outcome and redis.call('ZSCORE', keys.keptBriefly, id)
    bytes = bytes + #data + #(extra or '')
    if bytes >= MAX_BYTES then break end
  end
end
return rows

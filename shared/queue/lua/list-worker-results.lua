--[[
  Lists the jobs that workers have completed and whose results no gateway has carried out yet.

  Input:
    ARGV[1]  the most jobs to list

  Output: for each job, a list of its id, its return value as JSON, and the name of its worker.
]]
-- @include bullmq/completed.lua
local rows = {}
for i, id in ipairs(listWorkerResults(tonumber(ARGV[1]))) do rows[i] = { id, readWorkerResult(id) } end
return rows

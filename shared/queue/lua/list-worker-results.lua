--[[
  Lists the jobs that workers have completed and whose results no gateway has carried out yet.

  Input:
    ARGV[1]  the most jobs to list

  Output: a list of jobs, and 1 if there may be more. A job is a list of its id, its return value as JSON, and the name
  of its worker.
]]
-- @include bullmq/worker-results.lua
-- @include includes/memory.lua
allowWritesWhenFull()
local rows, ids, hasMore = {}, listWorkerResults(tonumber(ARGV[1]))
for i, id in ipairs(ids) do rows[i] = { id, readWorkerResult(id) } end
return { rows, hasMore and 1 or 0 }

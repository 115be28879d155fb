--[[
  Takes one step of a scan for the cases whose context contains a text. The scan runs in a script so that, on a
  Cluster, it runs on the node that has the queue.

  Input:
    ARGV[1]  the cursor of the scan
    ARGV[2]  a glob that matches the id of every case
    ARGV[3]  the text

  Output: the next cursor, and a list of the cases found, each a list of its job's key and its "extra" field.
]]
-- @include bullmq/jobs.lua
local cursor, jobs = unpack(redis.call('SCAN', ARGV[1], 'MATCH', jobKey(ARGV[2]), 'COUNT', 1000, 'TYPE', 'hash'))
local found = {}
for _, job in ipairs(jobs) do
  local extra = redis.call('HGET', job, 'extra')
  if extra and string.find(extra, ARGV[3], 1, true) then found[#found + 1] = { job, extra } end
end
return { cursor, found }

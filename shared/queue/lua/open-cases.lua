--[[
  Opens a batch of cases from the journal, and stores how far into the journal's segment they reach.

  Input:
    ARGV[1]  a JSON list of:
               the key that holds the segment's position
               the position at which the batch starts
               the position at which it ends
               the most cases that may wait
               the jobs, as "addJobs" takes them
               the effects that go with them
    ARGV[2]  the bytes of the batch

  Output:
    { 'shipped', position }  Redis has the segment up to this position. If the batch did not start at the stored
                             position, nothing was added.
    { 'full' }               too many cases wait, so nothing was added
    { 'memory' }             Redis is short of memory, so nothing was added
    { 'known', ids }         these cases exist or have existed, so nothing was added; call again without them
]]
-- @include bullmq/add.lua
-- @include bullmq/waiting.lua
-- @include includes/effects.lua

-- A position is left behind only when a gateway's data folder never comes back. It then expires after a year.
local POSITION_SECONDS = 365 * 86400

local position, from, to, maxWaiting, jobs, batchEffects = unpack(cjson.decode(ARGV[1]))
local shipped = redis.call('GET', position) or '0'
if shipped ~= from then return { 'shipped', tonumber(shipped) } end
if countWaiting() >= maxWaiting then return { 'full' } end
-- A case takes about twice its bytes in the journal.
if memoryShare(2 * #ARGV[2]) > MEMORY_SHARE_FOR_CASES then return { 'memory' } end

-- One command checks the whole batch, because a known case is rare.
local count, traces = #jobs, {}
for i = 1, count do traces[i] = jobKey(jobs[i][1]) end
for i = 1, count do traces[count + i] = keys.closed .. jobs[i][1] end
if count > 0 and redis.call('EXISTS', unpack(traces)) > 0 then
  local known = {}
  for i = 1, count do
    if redis.call('EXISTS', traces[i], traces[count + i]) > 0 then known[#known + 1] = jobs[i][1] end
  end
  return { 'known', known }
end

addJobs(jobs, ARGV[2])
applyEffects(batchEffects)
redis.call('SET', position, to, 'EX', POSITION_SECONDS)
return { 'shipped', tonumber(to) }

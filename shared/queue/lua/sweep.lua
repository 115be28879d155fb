--[[
  Does the periodic work that needs no look at a case's data. A sweep that finds nothing to do writes nothing.

  Input:
    ARGV[1]  the time, in milliseconds like the other times
    ARGV[2]  the time before which closed cases are past their retention
    ARGV[3]  the time before which entries of the audit log are past their retention
    ARGV[4]  how long other gateways should leave the remaining work to this one

  Output: 1 if work remains and this gateway should do it, and 0 otherwise.
]]
-- @include bullmq/recover.lua
-- @include bullmq/worker-results.lua
-- @include includes/memory.lua

-- One sweep handles this many items of each kind, which bounds the time that it takes.
local PAGE = 1000
-- Past this number, the terms with the lowest counts are forgotten.
local MAX_COUNTED_TERMS = 100000

local now, closedBefore, loggedBefore, turnMs = unpack(ARGV)
local function listDue(set, limit) return redis.call('ZRANGEBYSCORE', set, 0, now, 'LIMIT', 0, limit) end

allowWritesWhenFull()
recoverJobs(now, PAGE)
for sanctions, endTimes in pairs({ [keys.sanctions] = keys.sanctionEnds, [keys.shadows] = keys.shadowEnds }) do
  for _, name in ipairs(listDue(endTimes, PAGE)) do
    redis.call('ZREM', endTimes, name)
    redis.call('HDEL', sanctions, name)
  end
end
for _, count in ipairs({ 'hits', 'dismissed', 'upheld' }) do
  redis.call('ZREMRANGEBYRANK', keys.terms .. count, 0, -MAX_COUNTED_TERMS - 1)
end
-- The approximate trim does a bounded amount of work. Once it finds none, the exact trim has very little left to do.
if redis.call('XTRIM', keys.log, 'MINID', '~', loggedBefore) == 0 then
  redis.call('XTRIM', keys.log, 'MINID', loggedBefore)
end

local _, hasResults = listWorkerResults(1)
local hasMore = hasResults or #listClosedBefore(closedBefore, 1) + #listDue(keys.keptBriefly, 1) + #listDue(keys.held, 1) > 0
return hasMore and redis.call('SET', keys.sweeping, '', 'NX', 'PX', turnMs) and 1 or 0

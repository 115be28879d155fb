--[[
  Gives a moderator the first candidate that still waits and is in every one of some indexes.

  Input:
    ARGV[1]  a JSON list of the candidates' ids, the indexes, the new lease, its length in milliseconds, the
             moderator's name, and the time

  Output: the id of the case, or nil if no candidate could be claimed.
]]
-- @include bullmq/waiting.lua
-- @include bullmq/active.lua
local ids, indexes, lease, leaseMs, by, now = unpack(cjson.decode(ARGV[1]))
for _, id in ipairs(ids) do
  local wanted = true
  for _, index in ipairs(indexes) do wanted = wanted and redis.call('ZSCORE', index, id) end
  if not jobExists(id) then
    -- The job was removed through BullMQ, which does not know about the indexes.
    leaveWaiting(id)
    for _, index in ipairs(indexes) do redis.call('ZREM', index, id) end
  elseif wanted and not refuseRetry(id) and leaveWaiting(id) then
    enterActive(id, lease, leaseMs, by, now)
    return id
  end
end

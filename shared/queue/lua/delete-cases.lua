--[[
  Deletes cases, whatever their state.

  Input:
    ARGV[1]  a JSON list of cases, each a list of its id and the indexes that hold it
    ARGV[2]  'erase' if a retry of a case's message must not open it again, 'prune' if a case that somebody has
             claimed or decided meanwhile must stay, and 'expire' otherwise

  Output: how many cases were deleted.
]]
-- @include bullmq/delete.lua
-- @include incidents/members.lua
-- @include includes/memory.lua
allowWritesWhenFull()
local deleted = 0
for _, row in ipairs(cjson.decode(ARGV[1])) do
  local id, indexes = unpack(row)
  if ARGV[2] ~= 'prune' or leaveWaiting(id) then
    makeRoutine(id)
    deleted = deleted + deleteJob(id)
    redis.call('ZREM', keys.held, id)
    redis.call('ZREM', keys.keptBriefly, id)
    for _, index in ipairs(indexes) do redis.call('ZREM', index, id) end
    if ARGV[2] == 'erase' then redis.call('SET', keys.closed .. id, '', 'EX', RETRY_WINDOW_SECONDS) end
  end
end
rankIncidents()
return deleted

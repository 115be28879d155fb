--[[
  Closes cases. A case that is no longer in the expected state is left alone.

  Input:
    ARGV[1]  a JSON list of:
               the expected state, which is 'claimed', 'waiting', 'routine' (and waiting) or 'completed' (by a worker)
               the lease, for a claimed case; for a waiting one, the operation that must still be deciding, if any
               the time in milliseconds
               the cases, each a list of its id, its outcome as JSON, its job's return value as JSON, and its effects

  Output: the ids of the cases that were closed, or a LeaseFault if the lease does not hold.
]]
-- @include bullmq/waiting.lua
-- @include bullmq/active.lua
-- @include bullmq/completed.lua
-- @include includes/effects.lua

local expected, lease, now, closings = unpack(cjson.decode(ARGV[1]))
local closed = {}
allowWritesWhenFull()
if expected == 'waiting' and lease ~= '' and redis.call('HGET', keys.operation .. lease, 'state') ~= 'deciding' then
  return closed
end
for _, closing in ipairs(closings) do
  local id, outcome, returned, caseEffects = unpack(closing)
  local found = true
  if expected == 'claimed' then
    local fault = leaseFault(id, lease)
    if fault then return fault end
    leaveActive(id)
  elseif expected == 'waiting' then
    -- What the gateway closes by itself, such as a held message that times out, is left to a moderator who has it.
    found = (lease ~= '' or not isInClaimedIncident(id)) and leaveWaiting(id)
  elseif expected == 'routine' then
    found = isRoutine(id) and leaveWaiting(id)
  else
    found = hasWorkerResult(id)
  end
  if found then markClosed(id, now) end
  if found and redis.call('HSETNX', jobKey(id), 'outcome', outcome) == 1 then
    if expected ~= 'completed' then writeResult(id, returned, now) end
    redis.call('SET', keys.closed .. id, '', 'EX', RETRY_WINDOW_SECONDS)
    redis.call('ZREM', keys.held, id)
    applyEffects(caseEffects)
    closed[#closed + 1] = id
  end
end
leaveIncidents(closed)
return closed

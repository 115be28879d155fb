--[[
  Takes, renews or ends the lease on an incident. A lease is a hash that expires.

  Input:
    ARGV[1]  'claim', 'renew' or 'release'
    ARGV[2]  the id of the incident
    ARGV[3]  the lease
    ARGV[4]  how long it lasts from now, in milliseconds
    ARGV[5]  for a claim, the moderator's name
    ARGV[6]  for a claim, the globs of the moderator's rooms as JSON. It is empty for a moderator of all rooms, who
             can take over a lease that has globs.

  Output: nil, 'decided' if the incident is gone, or 'lease' if the lease is somebody else's.
]]
-- @include ../includes/memory.lua
local action, incident, lease, leaseMs, by, globs = unpack(ARGV)
local key = keys.incidentLease .. incident
if redis.call('EXISTS', keys.incident .. incident) == 0 then return 'decided' end
local takesOver = globs == '' and (redis.call('HGET', key, 'globs') or '') ~= ''
if not takesOver and redis.call('HGET', key, 'lease') ~= (action ~= 'claim' and lease) then return 'lease' end
if action == 'release' then
  redis.call('DEL', key)
  return
end
if action == 'claim' then
  allowWritesWhenFull()
  local lastAt = redis.call('HGET', keys.incident .. incident, 'lastAt')
  redis.call('HSET', key, 'lease', lease, 'by', by, 'globs', globs, 'lastAt', lastAt)
end
redis.call('PEXPIRE', key, leaseMs)

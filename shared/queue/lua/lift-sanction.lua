--[[
  Lifts a sanction.

  Input:
    ARGV[1]  the name of the sanction, which is "KIND:USER"
    ARGV[2]  the time, in milliseconds
    ARGV[3]  the entry for the audit log, as JSON

  Output: 1, or 0 if no such sanction was in force.
]]
-- @include includes/log.lua
local name, now, entry = unpack(ARGV)
if tonumber(redis.call('ZSCORE', keys.sanctionEnds, name) or 0) <= tonumber(now) then return 0 end
redis.call('ZREM', keys.sanctionEnds, name)
redis.call('HDEL', keys.sanctions, name)
appendToLog(entry)
return 1

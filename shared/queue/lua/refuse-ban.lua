--[[
  Deletes a ban that waits for a moderator, and logs that it was refused.

  Input:
    ARGV[1]  the user
    ARGV[2]  the entry for the audit log, as JSON

  Output: 1, or 0 if no ban waited.
]]
-- @include includes/log.lua
if redis.call('HDEL', keys.pendingBans, ARGV[1]) == 0 then return 0 end
appendToLog(ARGV[2], 'v2')
return 1

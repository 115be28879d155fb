--[[
  Reads a user's strikes.

  Input:
    ARGV[1]  the user
    ARGV[2]  the time, in milliseconds

  Output: the user's points as text, the ban that waits for a moderator as JSON, and the StrikeSettings that were
  last used, as JSON. Each is nil if there is none.
]]
-- @include includes/strikes.lua
local state = readStrikes(ARGV[1], tonumber(ARGV[2]))
local points = state and tostring(rounded(state.points)) or false
return { points, redis.call('HGET', keys.pendingBans, ARGV[1]), redis.call('GET', keys.strikeSettings) }

--[[
  Deletes a proposal and logs what became of it, unless somebody else has done so already.

  Input:
    ARGV[1]  the id of the proposal
    ARGV[2]  the entry for the audit log, as JSON

  Output: nothing.
]]
-- @include includes/log.lua
if redis.call('HDEL', keys.proposals, ARGV[1]) == 1 then appendToLog(ARGV[2]) end

--[[
  Lifts a sanction.

  Input:
    ARGV[1]  the name of the sanction, which is "KIND:USER"
    ARGV[2]  the time, in milliseconds
    ARGV[3]  the entry for the audit log, as JSON

  Output: 1, or 0 if no such sanction was in force.
]]
-- @include includes/sanctions.lua
return lift(unpack(ARGV)) and 1 or 0

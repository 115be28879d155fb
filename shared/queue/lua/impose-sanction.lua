--[[
  Imposes a sanction.

  Input:
    ARGV  the arguments of "impose" in includes/sanctions.lua

  Output: 1, or 0 if too many sanctions are in force and nothing was done.
]]
-- @include includes/sanctions.lua
if not hasRoomForSanction(ARGV[1]) then return 0 end
impose(unpack(ARGV))
return 1

--[[
  Applies effects that need no check first.

  Input:
    ARGV[1]  a list of effects, as JSON

  Output: nothing.
]]
-- @include includes/effects.lua
allowWritesWhenFull()
applyEffects(cjson.decode(ARGV[1]))

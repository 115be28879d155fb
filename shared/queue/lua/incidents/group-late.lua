--[[
  Groups cases that version 0.1.0 opened, unless another gateway has begun to do so.

  Input:
    ARGV[1]  a JSON list of the cases' ids, and the effects that group them

  Output: 1, or 0 if one of the cases is gone or grouped already, and nothing was done.
]]
-- @include ../includes/effects.lua
local ids, groupingEffects = unpack(cjson.decode(ARGV[1]))
for _, id in ipairs(ids) do
  if not jobExists(id) or redis.call('HEXISTS', jobKey(id), 'incident') == 1 then return 0 end
end
for _, id in ipairs(ids) do redis.call('HSET', jobKey(id), 'incident', '') end
applyEffects(groupingEffects)
return 1

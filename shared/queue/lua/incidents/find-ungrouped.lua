--[[
  Finds the cases that version 0.1.0 opened and that have not been grouped yet.

  Input:
    ARGV  the ids of waiting cases

  Output: the ids of those that are not grouped.
]]
-- @include ../bullmq/jobs.lua
local found = {}
for _, id in ipairs(ARGV) do
  if redis.call('HEXISTS', jobKey(id), 'incident') == 0 and jobExists(id) then found[#found + 1] = id end
end
return found

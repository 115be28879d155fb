--[[
  Picks the cases that were removed or dismissed, other than by a time-out, and tells which incident each was in.

  Input: ARGV holds the ids of decided cases.
  Output: a list of {id, incident}. The incident is empty for a routine case.
]]
-- @include ../bullmq/jobs.lua

local found = {}
for _, id in ipairs(ARGV) do
  local outcome, incident = unpack(redis.call('HMGET', jobKey(id), 'outcome', 'incident'))
  -- Quotation marks are escaped inside a note, so only the outcome's own fields can match.
  local decision = outcome and not outcome:find('"source":"timeout"', 1, true) and outcome:match('"decision":"(%a+)"')
  if decision == 'remove' or decision == 'dismiss' then found[#found + 1] = { id, incident or '' } end
end
return found

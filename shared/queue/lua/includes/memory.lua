--[[
  Deals with Redis's limit on memory.

  Input: the constant "keys".
  Output: the functions below. Other scripts include this file.
]]

-- A Redis that is out of memory lets a script go on once it has made one write, and it always allows a deletion. The
-- changes that moderators and operators must always be able to make call this first.
local function allowWritesWhenFull() redis.call('DEL', keys.unused) end

-- Returns the share of its limit that Redis would use with "moreBytes" more. Returns 0 if it has no limit, if it evicts
-- keys and so is meant to be full, or if it does not allow INFO.
local function memoryShare(moreBytes)
  local info = redis.pcall('INFO', 'memory')
  if type(info) ~= 'string' or not info:find('maxmemory_policy:noeviction', 1, true) then return 0 end
  local function field(name) return tonumber(info:match('\n' .. name .. ':(%d+)') or 0) end
  local limit = field('maxmemory')
  return limit == 0 and 0 or (field('used_memory') - field('mem_not_counted_for_evict') + moreBytes) / limit
end

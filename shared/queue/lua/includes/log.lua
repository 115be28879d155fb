--[[
  Writes to the audit log.

  Input: the constant "keys".
  Output: the functions below. Other scripts include this file.
]]

-- A Redis that is out of memory lets a script go on once it has made one write, and it always allows a deletion. Small
-- changes that keep a community safe call this first.
local function allowWritesWhenFull() redis.call('DEL', keys.unused) end

-- Takes an entry as JSON, and returns its cursor. Messages are never decoded in Lua, because its JSON parser refuses
-- half of a surrogate pair. The format is 'v2' for a kind of entry that version 0.1.0 does not know, and so must skip.
local announced = false
local function appendToLog(entry, format)
  -- Gateways also poll the log, so a Redis user that may not publish only makes them slower.
  if not announced then redis.pcall('PUBLISH', keys.log, '') end
  announced = true
  return redis.call('XADD', keys.log, '*', format or 'v1', entry)
end

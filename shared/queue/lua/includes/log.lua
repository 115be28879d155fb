--[[
  Writes to the audit log.

  Input: the constant "keys".
  Output: the function below. Other scripts include this file.
]]
-- @include memory.lua

-- Takes an entry as JSON, and returns its cursor. Messages are never decoded in Lua, because its JSON parser refuses
-- half of a surrogate pair. The format is 'v2' for a kind of entry that version 0.1.0 does not know, and so must skip.
local announced = false
local function appendToLog(entry, format)
  -- Gateways also poll the log, so a Redis user that may not publish only makes them slower.
  if not announced then redis.pcall('PUBLISH', keys.log, '') end
  announced = true
  return redis.call('XADD', keys.log, '*', format or 'v1', entry)
end

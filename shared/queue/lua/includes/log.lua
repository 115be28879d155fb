--[[
  Writes to the audit log.

  Input: the constant "keys".
  Output: the function below. Other scripts include this file.
]]

-- Takes an entry as JSON, and returns its cursor. Messages are never decoded in Lua, because its JSON parser refuses
-- half of a surrogate pair.
local announced = false
local function appendToLog(entry)
  -- Gateways also poll the log, so a Redis user that may not publish only makes them slower.
  if not announced then redis.pcall('PUBLISH', keys.log, '') end
  announced = true
  return redis.call('XADD', keys.log, '*', 'v1', entry)
end

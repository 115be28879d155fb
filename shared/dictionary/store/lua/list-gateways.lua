--[[
  Lists the live gateways, and forgets the others.

  Input:
    KEYS[1]    the hash of gateways
    SILENT_MS  how long a gateway may be silent and still count as live

  Output: one line for each live gateway, with the time of its last heartbeat, a space, and the heartbeat as JSON.
]]
-- @include now.lua
local all, live = redis.call('HGETALL', KEYS[1]), {}
for i = 1, #all, 2 do
  if math.abs(now - string.match(all[i + 1], '^%d+')) < SILENT_MS then
    live[#live + 1] = all[i + 1]
  else
    redis.pcall('HDEL', KEYS[1], all[i])
  end
end
return live

--[[
  Stores a gateway's heartbeat with the time at which it arrived.

  Input:
    KEYS[1]  the hash of gateways
    ARGV[1]  the gateway's id
    ARGV[2]  the heartbeat, as JSON

  Output: nothing.
]]
-- @include now.lua
redis.call('HSET', KEYS[1], ARGV[1], string.format('%.0f %s', now, ARGV[2]))

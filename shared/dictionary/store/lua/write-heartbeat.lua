--[[
  Stores a gateway's heartbeat with the time at which it arrived.

  Input:
    KEYS[1]  the hash of gateways
    ARGV[1]  the gateway's id
    ARGV[2]  the heartbeat, as JSON

  Output: nothing.
]]
-- @include now.lua
-- Deleting comes first because a Redis that is out of memory lets a script go on once it has made one write.
redis.call('HDEL', KEYS[1], ARGV[1])
redis.call('HSET', KEYS[1], ARGV[1], string.format('%.0f %s', now, ARGV[2]))

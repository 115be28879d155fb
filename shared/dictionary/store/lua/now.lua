--[[
  Defines "now", the time in milliseconds by Redis's clock, so that the gateways' clocks need not agree.

  Input: nothing.
  Output: nothing. Other scripts include this file.
]]
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

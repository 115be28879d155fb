--[[
  Makes a lease last longer.

  Input:
    ARGV[1]  the id of the case
    ARGV[2]  the lease
    ARGV[3]  how long it lasts from now, in milliseconds

  Output: nil, or a LeaseFault if the lease does not hold.
]]
-- @include bullmq/jobs.lua
local id, lease, leaseMs = unpack(ARGV)
local fault = leaseFault(id, lease)
if fault then return fault end
redis.call('PEXPIRE', lockKey(id), leaseMs)

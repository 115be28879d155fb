--[[
  Ends a lease without a decision, so that the case waits in its old position.

  Input:
    ARGV[1]  the id of the case
    ARGV[2]  the lease

  Output: nil, or a LeaseFault if the lease does not hold.
]]
-- @include bullmq/waiting.lua
-- @include bullmq/active.lua
local id, lease = unpack(ARGV)
local fault = leaseFault(id, lease)
if fault then return fault end
leaveActive(id)
putBack(id, 'active')

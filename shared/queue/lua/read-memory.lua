--[[
  Measures Redis's memory. This is a script so that, on a Cluster, it runs on the node that has the queue.

  Input: nothing.
  Output: the share of its limit that Redis uses, as text.
]]
-- @include includes/memory.lua
return tostring(memoryShare(0))

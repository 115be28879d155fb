--[[
  Reads Redis's clock. This is a script so that, on a Cluster, it runs on the node that has the audit log.

  Input: nothing.
  Output: the seconds since 1970, and the microseconds within that second.
]]
return redis.call('TIME')

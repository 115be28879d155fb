--[[
  Finds the webhook that a worker should post next.

  Input: nothing.
  Output: the id of its job, or nil if there is none or the queue is paused.
]]
-- @include bullmq/webhooks.lua
return nextWebhookJob()

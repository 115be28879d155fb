--[[
  Applies effects, which are writes that TypeScript has worked out. An effect is a list of strings. Its first item is
  a Redis command or the name of a function in "effects", and the others are the arguments.

  Input: nothing.
  Output: the function "applyEffects". Other scripts include this file.
]]
-- @include log.lua
-- @include sanctions.lua
-- @include ../bullmq/webhooks.lua

local effects = { log = appendToLog, impose = impose, countTowardsAutoMute = countTowardsAutoMute }

function effects.logAndPost(entry, at, webhookOptions)
  addWebhookJob(appendToLog(entry), at, webhookOptions)
end

local function applyEffects(list)
  for _, effect in ipairs(list) do
    local named = effects[effect[1]]
    if named then named(unpack(effect, 2)) else redis.call(unpack(effect)) end
  end
end

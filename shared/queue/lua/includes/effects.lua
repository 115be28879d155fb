--[[
  Applies effects, which are writes that TypeScript has worked out. An effect is a list of strings. Its first item is
  a Redis command or the name of a function in "effects", "grouping" or "operations", and the others are the arguments.

  Input: nothing.
  Output: the function "applyEffects". Other scripts include this file.
]]
-- @include log.lua
-- @include sanctions.lua
-- @include operations.lua
-- @include strikes.lua
-- @include ../bullmq/webhooks.lua
-- @include ../incidents/grouping.lua

local effects = { log = appendToLog, impose = impose, countTowardsAutoMute = countTowardsAutoMute }
effects.addStrikes, effects.takeBackStrike, effects.restoreStrike = addStrikes, takeBackStrike, restoreStrike

function effects.logAndPost(entry, at, webhookOptions, format)
  addWebhookJob(appendToLog(entry, format), at, webhookOptions)
end

for name, effect in pairs(grouping) do effects[name] = effect end
for name, effect in pairs(operations) do effects[name] = effect end

local function applyEffects(list)
  for i = 1, #list do
    local effect = list[i]
    local named = effects[effect[1]]
    if named then named(unpack(effect, 2)) else redis.call(unpack(effect)) end
  end
end

-- Applies a list of effects, given as JSON, only if a field of a hash has a certain value.
function effects.ifFieldIs(key, field, value, list)
  if redis.call('HGET', key, field) == value then applyEffects(cjson.decode(list)) end
end

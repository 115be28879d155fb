--[[
  Runs the commands of a planned change, and tells every gateway about it.

  Input:
    KEYS[1]  the head
    ARGV[1]  the value that the head's field "touched" had when the change was planned
    ARGV[2]  a Transaction (see commit.ts), as JSON
    CHANNEL  the channel on which gateways listen for changes

  Output:
    'done'        the commands ran
    'overtaken'   somebody else has written since the plan was made, so nothing ran
    'incomplete'  a blob that the change needs is missing a part, so nothing ran
]]
if (redis.call('HGET', KEYS[1], 'touched') or '') ~= ARGV[1] then return 'overtaken' end
local transaction = cjson.decode(ARGV[2])
for _, blob in ipairs(transaction.needs) do
  if redis.call('HLEN', blob[1]) ~= blob[2] then return 'incomplete' end
end
for _, command in ipairs(transaction.commands) do redis.call(unpack(command)) end
redis.pcall('PUBLISH', CHANNEL, '')
return 'done'

--[[
  Stores revocations and tells every gateway about them. A later revocation of the same bearer covers all that an
  earlier one did, so the later one is kept.

  Input:
    KEYS[1]    the hash of revocations
    KEYS[2]    the stamp, which is also the name of the channel
    ARGV[1]    the new stamp
    ARGV[2..]  the revocations, each as JSON

  Output: nothing.
]]
-- Deleting comes first because a Redis that is out of memory lets a script go on once it has made one write.
redis.call('DEL', KEYS[2])
for i = 2, #ARGV do
  local new = cjson.decode(ARGV[i])
  local old = redis.call('HGET', KEYS[1], new.id)
  if not old or cjson.decode(old).at <= new.at then redis.call('HSET', KEYS[1], new.id, ARGV[i]) end
end
redis.call('SET', KEYS[2], ARGV[1])
redis.call('PUBLISH', KEYS[2], '')

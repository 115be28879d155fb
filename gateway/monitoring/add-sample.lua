--[[
  Merges one gateway's sample into the fleet's sample for the same step, and deletes old samples. Counts are added
  up. Every other field keeps its highest value.

  Input:
    KEYS[1]  the sorted set of samples, scored by time
    ARGV[1]  the sample, as JSON
    ARGV[2]  the time of the step
    ARGV[3]  the time up to which samples are deleted

  Output: nothing.
]]
local sample, at = cjson.decode(ARGV[1]), ARGV[2]
local summed = { messages = true, hits = true, connections = true }
for _, json in ipairs(redis.call('ZRANGEBYSCORE', KEYS[1], at, at)) do
  for name, value in pairs(cjson.decode(json)) do
    sample[name] = summed[name] and value + (sample[name] or 0) or math.max(value, sample[name] or 0)
  end
  redis.call('ZREM', KEYS[1], json)
end
redis.call('ZADD', KEYS[1], at, cjson.encode(sample))
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', ARGV[3])

--[[
  Replaces the "extra" field of jobs, unless somebody else has changed it since it was read.

  Input:
    ARGV  for each job: its key, the value that was read, and the new value

  Output: how many jobs were left alone because their field had changed.
]]
local missed = 0
for i = 1, #ARGV, 3 do
  if redis.call('HGET', ARGV[i], 'extra') == ARGV[i + 1] then
    -- Deleting comes first because a Redis that is out of memory lets a script go on once it has changed anything.
    redis.call('HDEL', ARGV[i], 'extra')
    redis.call('HSET', ARGV[i], 'extra', ARGV[i + 2])
  else
    missed = missed + 1
  end
end
return missed

--[[
  Stores some parts of a blob. The blob expires unless a commit has claimed it.

  Input:
    KEYS[1]       the blob, which is a hash
    ARGV          pairs of a part's number and its text
    UNCLAIMED_MS  how long a blob lasts if no commit claims it

  Output: nothing.
]]
local claimed = redis.call('PTTL', KEYS[1]) == -1
redis.call('HSET', KEYS[1], unpack(ARGV))
if not claimed then redis.call('PEXPIRE', KEYS[1], UNCLAIMED_MS) end

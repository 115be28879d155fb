--[[
  Counts the cases in each state, and finds the oldest waiting case of each priority.

  Input:
    ARGV[1]  the first priority of messages that are not held
    ARGV[2]  the last priority

  Output: the numbers of waiting, held, claimed and decided cases, and a list of the scores of those oldest cases.
]]
-- @include bullmq/waiting.lua
-- @include bullmq/active.lua
-- @include bullmq/completed.lua
local held, oldest = 0, {}
for _, set in ipairs(waitingSets) do
  held = held + redis.call('ZCOUNT', set, PRIORITY_STEP, ARGV[1] * PRIORITY_STEP - 1)
  for priority = 1, ARGV[2] do
    -- Times start in the year 2001. A lower score holds BullMQ's counter, and belongs to a job that is not a case.
    local from = priority * PRIORITY_STEP + 1e9
    oldest[#oldest + 1] = redis.call('ZRANGEBYSCORE', set, from, from + 3e9, 'WITHSCORES', 'LIMIT', 0, 1)[2]
  end
end
return { countWaiting() + countRetried(), held, countActive(), countCompleted(), oldest }

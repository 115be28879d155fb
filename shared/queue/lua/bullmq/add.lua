--[[
  Adds the jobs of new cases. They are the jobs that BullMQ's Queue.addBulk would write, which a test checks.

  Input: the constants "queue" and JOB_NAME.
  Output: the function below. Other scripts include this file.
]]
-- @include events.lua
-- @include jobs.lua

-- The events of a larger batch would only push each other out of their stream, which has a limited length.
local MAX_ANNOUNCED_BATCH = 100

-- Each job is a list of its id, priority, time and score, three offsets into "journal", and its user and room. The
-- offsets say where its data starts, where the tab after the data is, and where its extra ends.
local function addJobs(jobs, journal)
  local members = {}
  for i = 1, #jobs do
    local id, priority, at, score, start, tab, stop, user, room = unpack(jobs[i])
    addedJobs[id] = { user, room, priority, at, '' }
    -- A job's "removeOn" options outrank a worker's, so a worker's decision stays until a gateway has carried it out.
    local options = '{"priority":' .. priority .. ',"attempts":0,"removeOnComplete":false,"removeOnFail":false}'
    redis.call('HSET', jobKey(id), 'name', JOB_NAME, 'data', journal:sub(start + 1, tab), 'opts', options,
      'timestamp', at, 'delay', '0', 'priority', priority, 'score', score, 'extra', journal:sub(tab + 2, stop),
      'incident', '')
    members[2 * i - 1], members[2 * i] = score, id
  end
  if #jobs > 0 then redis.call('ZADD', queue.prioritized, unpack(members)) end
  wakeWorkers(queue)
  if #jobs > MAX_ANNOUNCED_BATCH then return end
  for i = 1, #jobs do
    emit('added', jobs[i][1], 'name', JOB_NAME)
    emit('waiting', jobs[i][1])
  end
end

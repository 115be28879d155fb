--[[
  Reads and writes the hash of a job. Beside BullMQ's own fields, the job of a case has these:
    score      its score while it waits, so that it can go back to the same position
    extra      a CaseExtra, as JSON
    claimedBy  the moderator who has it
    escalated  why a worker left it to the moderators
    outcome    how it ended, as JSON, which is "null" if nobody decided it
    incident   the incident that it is in (see incidents/members.lua)
    reports    who reported it (see add-report.lua)
    strike     the points that it gave (see includes/strikes.lua)
    undo       the operation that decided it

  Input: the constants "queue" and "keys".
  Output: the functions below. Other scripts include this file.
]]

-- For each job that this script has added, by its id: its user, room, priority, time and incident. Reading them back
-- from its hash would cost as much as adding the job.
local addedJobs = {}

local function jobKey(id) return queue.prefix .. id end
local function lockKey(id) return queue.prefix .. id .. ':lock' end
local function jobExists(id) return redis.call('EXISTS', jobKey(id)) == 1 end
local function isLocked(id) return redis.call('EXISTS', lockKey(id)) == 1 end
local function isRoutine(id) return redis.call('HGET', jobKey(id), 'incident') == '' end

-- Returns a JobRow (see read.ts) without its time-out. The row is empty if the id spells another of BullMQ's keys.
local function readJob(id)
  local row = redis.pcall('HMGET', jobKey(id), 'data', 'extra', 'outcome', 'claimedBy', 'escalated', 'finishedOn')
  if row.err then return {} end
  row[8], row[9], row[10] = false, unpack(redis.call('HMGET', jobKey(id), 'reports', 'undo'))
  row[7] = redis.call('EXISTS', lockKey(id))
  return row
end

-- Returns what a worker's processor returned, as JSON, and the name of that worker.
local function readWorkerResult(id)
  return unpack(redis.call('HMGET', jobKey(id), 'returnvalue', 'pb'))
end

-- Returns why a lease on a case does not hold, or nil if it does. A lease is BullMQ's lock on the job.
local function leaseFault(id, lease)
  if not jobExists(id) then return 'unknown' end
  if redis.call('HEXISTS', jobKey(id), 'outcome') == 1 then return 'decided' end
  if redis.call('GET', lockKey(id)) ~= lease then return 'lease' end
end

-- A job that is reserved for moderators, because it is escalated or claimed, is in BullMQ's state "waiting-children".
-- BullMQ knows such a job, so it does not delete it as an orphan, but it never gives it to a worker.
local function reserve(id) redis.call('ZADD', queue.reserved, 'NX', redis.call('HGET', jobKey(id), 'timestamp') or 0, id) end
local function unreserve(id) redis.call('ZREM', queue.reserved, id) end

-- While a gateway of version 0.1 is live, jobs are kept where it looks for them.
local function isOldGatewayLive() return redis.call('EXISTS', keys.oldGatewayLive) == 1 end

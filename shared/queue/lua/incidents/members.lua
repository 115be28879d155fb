--[[
  Adds cases to incidents and takes them out. An incident exists while it has an undecided case.

  A job's "incident" field holds the id of its incident. It is empty for a routine case, and absent if version 0.1.0
  opened the case and it has not been grouped yet. A decided case keeps the field, so that an undo can put it back.
  The first letter of an incident's id is that of its kind.

  An incident has sorted sets of its cases and of its rooms, scored by their cases. Only a wave has one of its users,
  because other incidents have one sender. An incident's hash has these fields:
    firstAt, lastAt   the times of its first and last messages
    level, joined     the level of its worst case, and how many cases it has ever had
    reports, weight   how many people have reported its cases, and the sum of their weights
    gatheredAt        when its copies were last gathered
    c:CASE            the case's user and room with a tab between them, which outlive a job that BullMQ removes
    r:REPORTER        marks a reporter who has been counted

  Input: the constants "keys" and URGENCY_STEP.
  Output: the functions below. Other scripts include this file.
]]
-- @include ../bullmq/jobs.lua

-- A case that could be in several incidents is in the one that comes highest here.
local PRECEDENCE = { a = 5, w = 4, h = 3, r = 2, s = 1, [''] = 0 }
-- An incident's cases are scored by a level times this number, plus their time. Levels 0 and 1 have severity 3, and
-- so on. Held messages have the even levels.
local LEVEL_STEP = 1e13

local changedIncidents = {}

local function incidentIdOf(kind, subject) return kind:sub(1, 1) .. redis.sha1hex(subject):sub(1, 20) end
local function isWave(incident) return incident:sub(1, 1) == 'w' end
local function incidentExists(incident) return redis.call('EXISTS', keys.incident .. incident) == 1 end

-- Names without escapes are simply matched. Otherwise only the fields before the text are decoded, because
-- Lua's JSON parser refuses half of a surrogate pair.
local function userAndRoomOf(data)
  local user, room = data:match('^{"schema":1,"messageId":"[^"\\]*","user":"([^"\\]*)","room":"([^"\\]*)"')
  if user then return user, room end
  local ok, head = pcall(cjson.decode, data:sub(1, (data:find(',"text":', 1, true) or #data) - 1) .. '}')
  if not ok then return '', '' end
  return type(head.user) == 'string' and head.user or '', type(head.room) == 'string' and head.room or ''
end

-- Returns a case's user, room, priority, time, incident and reports, or nothing if its job is gone. The incident is
-- false if the case is closed or not grouped.
local function readCase(id)
  if addedJobs[id] then return unpack(addedJobs[id]) end
  local data, priority, at, incident, outcome, reports =
    unpack(redis.call('HMGET', jobKey(id), 'data', 'priority', 'timestamp', 'incident', 'outcome', 'reports'))
  if not data then return end
  local user, room = userAndRoomOf(data)
  return user, room, priority, at, not outcome and incident, reports
end

local function setIncident(id, incident)
  if addedJobs[id] then addedJobs[id][5] = incident end
  redis.call('HSET', jobKey(id), 'incident', incident)
end

local function countDown(set, member)
  if tonumber(redis.call('ZINCRBY', set, -1, member)) <= 0 then redis.call('ZREM', set, member) end
end

local function leaveIncident(incident, id)
  local member = redis.call('HGET', keys.incident .. incident, 'c:' .. id)
  if redis.call('ZREM', keys.incidentCases .. incident, id) == 1 then changedIncidents[incident] = true end
  if not member then return end
  local user, room = member:match('^([^\t]*)\t(.*)$')
  redis.call('HDEL', keys.incident .. incident, 'c:' .. id)
  if isWave(incident) then countDown(keys.incidentUsers .. incident, user) end
  countDown(keys.incidentRooms .. incident, room)
end

-- "reports" is a job's field of that name, which add-report.lua describes.
local function countReports(incident, reports)
  for reporter, weight in reports:gmatch('(%x+)\t([%d.]+)\t[^\n]*\n') do
    if redis.call('HSETNX', keys.incident .. incident, 'r:' .. reporter, '') == 1 then
      redis.call('HINCRBY', keys.incident .. incident, 'reports', 1)
      redis.call('HINCRBYFLOAT', keys.incident .. incident, 'weight', weight)
    end
  end
  changedIncidents[incident] = true
end

-- Returns those fields of an incident that "joinIncident" needs, or nil if the incident does not exist.
local function readHead(incident)
  local head = redis.call('HMGET', keys.incident .. incident, 'firstAt', 'lastAt', 'level', 'joined')
  return head[1] and head or nil
end

-- Does nothing if the case is closed, or is in an incident of the same or a higher precedence. It returns the head of
-- the incident, which the caller may pass in for the next case.
local function joinIncident(incident, id, head)
  local user, room, priority, at, current, reports = readCase(id)
  if not current or PRECEDENCE[current:sub(1, 1)] >= PRECEDENCE[incident:sub(1, 1)] then return head end
  if current ~= '' then leaveIncident(current, id) end
  local level = priority - 3 > 0 and 2 * priority - 7 or 2 * priority - 2
  head = head or readHead(incident) or { at, at, false, 0 }
  local firstAt, lastAt, worst, joined = unpack(head)
  if at - firstAt < 0 then firstAt = at elseif at - lastAt > 0 then lastAt = at end
  joined = joined + 1
  head[1], head[2], head[4] = firstAt, lastAt, joined
  setIncident(id, incident)
  redis.call('HSET', keys.incident .. incident, 'firstAt', firstAt, 'lastAt', lastAt, 'joined', string.format('%d', joined),
    'c:' .. id, user .. '\t' .. room)
  redis.call('ZADD', keys.incidentCases .. incident, string.format('%d', level * LEVEL_STEP + at), id)
  redis.call('ZINCRBY', keys.incidentRooms .. incident, '1', room)
  local hasNewSender = isWave(incident) and redis.call('ZINCRBY', keys.incidentUsers .. incident, '1', user) == '1'
  if reports then countReports(incident, reports) end
  -- Ranking costs as much as joining, so one more case of the same sort is ranked only when their number doubles.
  if hasNewSender or not worst or level < tonumber(worst) or bit.band(joined, joined - 1) == 0 then
    changedIncidents[incident] = true
  end
  return head
end

-- Gives from 0 to 999 points. Each doubling of a wave's senders or of the trust in its reporters adds the same.
local function urgencyOf(kind, severity, isHeld, cases, users, weight)
  local function doublings(count) return math.log(math.max(count, 1)) / math.log(2) end
  local points = 15 * severity + 3 * doublings(cases)
  if kind == 'w' then points = 75 + 5 * severity + 10 * doublings(users) end
  if kind == 'h' or (kind == 'w' and isHeld) then points = math.max(points, 70 + 5 * severity) end
  if kind == 'r' then points = 15 * severity end
  if kind == 'a' then points = 20 end
  return math.floor(points + math.min(kind == 'r' and 70 or 20, 35 * doublings(1 + weight)))
end

-- Ranks the incidents that this script has changed, and deletes those that have no case left.
local function rankIncidents()
  if next(changedIncidents) == nil then return end
  for incident in pairs(changedIncidents) do
    local cases, users = keys.incidentCases .. incident, keys.incidentUsers .. incident
    local worst = redis.call('ZRANGE', cases, 0, 0, 'WITHSCORES')[2]
    if worst then
      local level = math.floor(worst / LEVEL_STEP)
      local firstAt, weight = unpack(redis.call('HMGET', keys.incident .. incident, 'firstAt', 'weight'))
      local urgency = urgencyOf(incident:sub(1, 1), 3 - math.floor(level / 2), level % 2 == 0,
        redis.call('ZCARD', cases), isWave(incident) and redis.call('ZCARD', users) or 1, tonumber(weight) or 0)
      redis.call('HSET', keys.incident .. incident, 'level', level)
      redis.call('ZADD', keys.incidents, (999 - urgency) * URGENCY_STEP + (firstAt or 0), incident)
    else
      redis.call('DEL', keys.incident .. incident, users, keys.incidentRooms .. incident, keys.incidentLease .. incident)
      redis.call('ZREM', keys.incidents, incident)
    end
  end
  changedIncidents = {}
end

local function isInClaimedIncident(id)
  return redis.call('EXISTS', keys.incidentLease .. (redis.call('HGET', jobKey(id), 'incident') or '')) == 1
end

-- Takes cases that are being closed or deleted out of their incidents.
local function leaveIncidents(ids)
  for _, id in ipairs(ids) do
    local incident = redis.call('HGET', jobKey(id), 'incident')
    if incident and incident ~= '' then leaveIncident(incident, id) end
  end
  rankIncidents()
end

-- Makes a case routine, and returns the incident that it was in. Returns false if the job is gone or not grouped.
local function makeRoutine(id)
  local incident = redis.call('HGET', jobKey(id), 'incident')
  if not incident or incident == '' then return false end
  leaveIncident(incident, id)
  setIncident(id, '')
  return incident
end

--[[
  Reads incidents. It first drops those of their leading cases that were closed without the incident's knowledge, as
  happens on a gateway of version 0.1.0 or through BullMQ.

  Input:
    ARGV[1]  a JSON list of the incidents' ids, and how many cases, rooms and users to list for each

  Output: an IncidentRow (see incidents/read.ts) for each id, in the same order. It is empty if the incident is gone.
]]
-- @include members.lua

-- One call drops at most this many cases, which bounds its time.
local repairsLeft = 2000

local function listCases(incident, count)
  while true do
    local ids, dropped = redis.call('ZRANGE', keys.incidentCases .. incident, 0, count - 1), 0
    for _, id in ipairs(ids) do
      local at, outcome = unpack(redis.call('HMGET', jobKey(id), 'timestamp', 'outcome'))
      if outcome or not at then
        leaveIncident(incident, id)
        dropped = dropped + 1
      end
    end
    repairsLeft = repairsLeft - dropped
    if dropped == 0 or repairsLeft <= 0 then return ids end
  end
end

local function heldUntilOf(incident)
  local soonest = false
  for level = 0, 4, 2 do
    local id = redis.call('ZRANGEBYSCORE', keys.incidentCases .. incident, level * LEVEL_STEP, '(' .. (level + 1) * LEVEL_STEP, 'LIMIT', 0, 1)[1]
    local ends = id and tonumber(redis.call('ZSCORE', keys.held, id))
    if ends and (not soonest or ends < soonest) then soonest = ends end
  end
  return soonest
end

-- Returns how many senders an incident has, and some of them, each followed by their number of cases.
local function sendersOf(incident, firstCase, cases, limit)
  if isWave(incident) then
    local users = keys.incidentUsers .. incident
    return redis.call('ZCARD', users), limit > 0 and redis.call('ZREVRANGE', users, 0, limit - 1, 'WITHSCORES') or {}
  end
  local user = (redis.call('HGET', keys.incident .. incident, 'c:' .. (firstCase or '')) or ''):match('^[^\t]+')
  if user then return 1, { user, tostring(cases) } end
  return 0, {}
end

local incidents, caseCount, roomCount, userCount = unpack(cjson.decode(ARGV[1]))
local rows = {}
for i, incident in ipairs(incidents) do
  local ids = listCases(incident, caseCount)
  rankIncidents()
  local score = redis.call('ZSCORE', keys.incidents, incident)
  local cases, rooms = redis.call('ZCARD', keys.incidentCases .. incident), keys.incidentRooms .. incident
  local senderCount, senders = sendersOf(incident, ids[1], cases, userCount)
  rows[i] = not score and {} or {
    score,
    redis.call('HMGET', keys.incident .. incident, 'firstAt', 'lastAt', 'reports'),
    { cases, senderCount, redis.call('ZCARD', rooms) },
    ids,
    redis.call('ZREVRANGE', rooms, 0, roomCount - 1, 'WITHSCORES'),
    senders,
    redis.call('HMGET', keys.incidentLease .. incident, 'by', 'globs'),
    heldUntilOf(incident),
  }
end
return rows

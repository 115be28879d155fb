--[[
  The effects that put new cases into incidents. They apply the rules of incidents/rules.ts.

  Input: the constants "keys", LESSER_CASES, LESSER_WINDOW_MS, WAVE_WINDOW_MS and PRIORITY_STEP.
  Output: the table "grouping". Other scripts include this file.
]]
-- @include members.lua

local grouping = {}

-- At most this many earlier cases are taken into an incident when it opens.
local MAX_EARLIER_LESSER = 50
local MAX_EARLIER_COPIES = 1000

local function joinAll(incident, ids)
  for _, id in ipairs(ids) do joinIncident(incident, id) end
end

-- Lists a user's routine cases around a time. The user's index is scored by rank (see rank.ts).
local function routineCasesOf(user, at)
  local routine = {}
  for priority = 5, 6 do
    local function rankAt(time) return (priority * PRIORITY_STEP + math.floor(time / 1000)) * 2 ^ 18 end
    local latest, earliest = rankAt(at + LESSER_WINDOW_MS), rankAt(at - LESSER_WINDOW_MS)
    for _, id in ipairs(redis.call('ZREVRANGEBYSCORE', keys.user .. user, latest, earliest, 'LIMIT', 0, MAX_EARLIER_LESSER)) do
      if redis.call('HGET', jobKey(id), 'incident') == '' then routine[#routine + 1] = id end
    end
  end
  return routine
end

function grouping.placeCases(kind, subject, at, ...)
  local incident = incidentIdOf(kind, subject)
  local isNew = kind == 'sender' and not incidentExists(incident)
  joinAll(incident, { ... })
  -- The sender's lesser cases of late are judged together with the severe one.
  if isNew and incidentExists(incident) then joinAll(incident, routineCasesOf(subject, at)) end
  rankIncidents()
end

function grouping.countLesserCases(user, at, ...)
  local undecided = redis.call('ZCARD', keys.user .. user)
  if undecided < 2 then return end
  local incident = incidentIdOf('sender', user)
  if not incidentExists(incident) then
    local routine = undecided >= LESSER_CASES and routineCasesOf(user, at) or {}
    if #routine < LESSER_CASES then return end
    joinAll(incident, routine)
  end
  joinAll(incident, { ... })
  rankIncidents()
end

-- This is "similarity" of conduct/text/fingerprint.ts, for fingerprints in hexadecimal.
local function similarity(a, b)
  if a == b then return 1 end
  local used, same = 0, 0
  for at = 1, #a, 2 do
    local aHigh, aLow = a:byte(at, at + 1)
    local bHigh, bLow = b:byte(at, at + 1)
    if aHigh + aLow + bHigh + bLow > 4 * 48 then
      used = used + 1
      if aHigh == bHigh and aLow == bLow then same = same + 1 end
    end
  end
  return same / used
end

-- A slot of the index holds the first case of a group of copies, the time of its latest copy, and the fingerprints of
-- both. Returns the first case and its fingerprint. Of several groups, it takes a wave, or else the largest.
local function findCopies(fingerprint, slots, least, at)
  local best, bestFingerprint, bestSize, seen = nil, fingerprint, -1, {}
  for _, slot in ipairs(redis.call('HMGET', keys.waveIndex, unpack(slots))) do
    if slot and not seen[slot] then
      seen[slot] = true
      local firstCase, lastAt, first, latest = slot:match('^(%S+) (%d+) (%x+) (%x+)$')
      local likeFirst = firstCase ~= best and math.abs(at - lastAt) < WAVE_WINDOW_MS and similarity(fingerprint, first) or 0
      -- The wording may drift from copy to copy, but only while it stays somewhat like the first.
      if likeFirst >= least or (likeFirst >= least / 2 and similarity(fingerprint, latest) >= least) then
        local wave = incidentIdOf('wave', firstCase)
        local size = incidentExists(wave) and 1e9 + redis.call('ZCARD', keys.incidentCases .. wave)
          or redis.call('ZCARD', keys.waveSenders .. wave)
        if size > bestSize then best, bestFingerprint, bestSize = firstCase, first, size end
      end
    end
  end
  return best, bestFingerprint
end

-- Notes copies that are no wave yet, and returns how many senders the copies around this time have.
local function countCopies(wave, ids, at)
  local senders, copies = keys.waveSenders .. wave, keys.waveCopies .. wave
  for _, id in ipairs(ids) do
    local data, sentAt = unpack(redis.call('HMGET', jobKey(id), 'data', 'timestamp'))
    if data then
      redis.call('ZADD', senders, sentAt, redis.sha1hex((userAndRoomOf(data))))
      redis.call('ZADD', copies, sentAt, id)
    end
  end
  for _, set in ipairs({ senders, copies }) do
    redis.call('ZREMRANGEBYRANK', set, 0, -MAX_EARLIER_COPIES - 1)
    redis.call('PEXPIRE', set, WAVE_WINDOW_MS)
  end
  return redis.call('ZCOUNT', senders, at - WAVE_WINDOW_MS, at + WAVE_WINDOW_MS)
end

-- The last arguments are cases that have this fingerprint.
function grouping.matchWave(fingerprint, slotList, least, neededSenders, at, ...)
  local ids, slots = { ... }, {}
  for slot in slotList:gmatch('%d+') do slots[#slots + 1] = slot end
  local firstCase, first = findCopies(fingerprint, slots, tonumber(least), at)
  local entry, fields = table.concat({ firstCase or ids[1], at, first, fingerprint }, ' '), {}
  for i, slot in ipairs(slots) do fields[2 * i - 1], fields[2 * i] = slot, entry end
  redis.call('HSET', keys.waveIndex, unpack(fields))
  redis.call('PEXPIRE', keys.waveIndex, WAVE_WINDOW_MS)
  -- Most texts have no copy, and cost nothing more.
  if not firstCase and #ids == 1 and neededSenders ~= '1' then return end

  local wave = incidentIdOf('wave', firstCase or ids[1])
  if not incidentExists(wave) then
    local copies = keys.waveCopies .. wave
    if firstCase and redis.call('EXISTS', keys.waveSenders .. wave) == 0 then countCopies(wave, { firstCase }, at) end
    if countCopies(wave, ids, at) < tonumber(neededSenders) then return end
    joinAll(wave, redis.call('ZRANGEBYSCORE', copies, at - WAVE_WINDOW_MS, at + WAVE_WINDOW_MS))
    redis.call('DEL', copies)
  end
  joinAll(wave, ids)
  rankIncidents()
end

-- Adds cases to a wave, if it is still open.
function grouping.joinWave(wave, ...)
  if incidentExists(wave) then joinAll(wave, { ... }) end
  rankIncidents()
end

-- Takes cases out of a wave, because a moderator has said that they are no part of it.
function grouping.leaveWave(...)
  for _, id in ipairs({ ... }) do
    local reports, data = unpack(redis.call('HMGET', jobKey(id), 'reports', 'data'))
    if makeRoutine(id) and reports then joinIncident(incidentIdOf('report', (userAndRoomOf(data))), id) end
  end
  rankIncidents()
end

-- Past twice this number, the names with the fewest cases of an hour are forgotten.
local MAX_RANKED = 1000

-- The last arguments are counts and members in turn.
function grouping.countFigures(set, expiresAt, ...)
  local changes = { ... }
  for i = 1, #changes, 2 do redis.call('ZINCRBY', set, changes[i], changes[i + 1]) end
  if redis.call('ZCARD', set) > 2 * MAX_RANKED then redis.call('ZREMRANGEBYRANK', set, 0, -MAX_RANKED - 1) end
  redis.call('PEXPIREAT', set, expiresAt)
end

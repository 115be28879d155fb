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

-- Numbers that are passed to Redis for every case are kept as strings, because Lua is slow to format them.
local ALL_BUT_NEWEST, WINDOW_TEXT = tostring(-MAX_EARLIER_COPIES - 1), tostring(WAVE_WINDOW_MS)

local function joinAll(incident, ids, head)
  for i = 1, #ids do head = joinIncident(incident, ids[i], head) end
end

-- Lists a user's routine cases around a time. The user's index is scored by rank (see rank.ts).
local function routineCasesOf(user, at)
  local routine = {}
  for priority = 5, 6 do
    local function rankAt(time) return string.format('%d', (priority * PRIORITY_STEP + math.floor(time / 1000)) * 2 ^ 18) end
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
  local head = readHead(incident)
  if not head then
    local routine = undecided >= LESSER_CASES and routineCasesOf(user, at) or {}
    if #routine < LESSER_CASES then return end
    joinAll(incident, routine)
  end
  joinAll(incident, { ... }, head)
  rankIncidents()
end

-- This is "similarity" of conduct/text/fingerprint.ts, for fingerprints with one character a bin. An empty bin is "#".
local EMPTY_BIN = 35
local function similarity(a, b)
  if a == b then return 1 end
  local aBins, bBins, used, same = { a:byte(1, -1) }, { b:byte(1, -1) }, 0, 0
  for i = 1, #aBins do
    if aBins[i] ~= bBins[i] then
      used = used + 1
    elseif aBins[i] ~= EMPTY_BIN then
      used, same = used + 1, same + 1
    end
  end
  return same / used
end

local function sizeOfCopies(firstCase)
  local wave = incidentIdOf('wave', firstCase)
  local cases = redis.call('ZCARD', keys.incidentCases .. wave)
  return cases > 0 and 1e9 + cases or redis.call('ZCARD', keys.waveSenders .. wave)
end

-- A slot of the index holds, with spaces between them: the tags and the time of a group's latest copy, its first case,
-- and the fingerprints of the first and the latest. A text has one tag for each of its slots, and another tag shows that
-- the slot belongs to an unrelated text. Returns the first case and its fingerprint. Of several groups, it takes a wave,
-- or else the largest.
local function findCopies(fingerprint, entries, tags, least, at)
  local best, bestFingerprint, seen = nil, fingerprint, {}
  for i = 1, #entries do
    local entry = entries[i]
    if entry and not seen[entry] and entry:byte(i) == tags:byte(i) then
      seen[entry] = true
      local lastAt, firstCase, first, latest = entry:match('^[^ ]+ ([^ ]+) ([^ ]+) ([^ ]+) (.+)')
      local likeFirst = firstCase ~= best and math.abs(at - lastAt) < WAVE_WINDOW_MS and similarity(fingerprint, first) or 0
      -- The wording may drift from copy to copy, but only while it stays somewhat like the first.
      local isCopy = likeFirst >= least or (likeFirst >= least / 2 and similarity(fingerprint, latest) >= least)
      if isCopy and (not best or sizeOfCopies(firstCase) > sizeOfCopies(best)) then
        best, bestFingerprint = firstCase, first
      end
    end
  end
  return best, bestFingerprint
end

local hasRenewedIndex = false

-- Writes the slots that do not hold this entry yet. Times in the index are coarse, so a quick copy changes none.
local function updateIndex(slots, entries, entry)
  local fields, count = {}, 0
  for i = 1, #slots do
    if entries[i] ~= entry then fields[count + 1], fields[count + 2], count = slots[i], entry, count + 2 end
  end
  if count > 0 then redis.call('HSET', keys.waveIndex, unpack(fields)) end
  hasRenewedIndex = hasRenewedIndex or redis.call('PEXPIRE', keys.waveIndex, WINDOW_TEXT)
end

-- Notes copies that are no wave yet, given the keys of their senders and of their cases.
local function noteCopies(senders, copies, ids)
  local hasNewSender = false
  for i = 1, #ids do
    local user, _, _, sentAt = readCase(ids[i])
    if user then
      if redis.call('ZADD', senders, sentAt, redis.sha1hex(user)) == 1 then hasNewSender = true end
      redis.call('ZADD', copies, sentAt, ids[i])
    end
  end
  if hasNewSender then redis.call('ZREMRANGEBYRANK', senders, '0', ALL_BUT_NEWEST) end
  redis.call('ZREMRANGEBYRANK', copies, '0', ALL_BUT_NEWEST)
  redis.call('PEXPIRE', copies, WINDOW_TEXT)
end

-- The last arguments are one slot for each tag, and then the cases that have this fingerprint.
function grouping.matchWave(fingerprint, tags, least, neededSenders, at, coarseAt, ...)
  local slots, ids = { unpack({ ... }, 1, #tags) }, { select(#tags + 1, ...) }
  least, neededSenders, at = tonumber(least), tonumber(neededSenders), tonumber(at)
  local entries = redis.call('HMGET', keys.waveIndex, unpack(slots))
  local firstCase, first = findCopies(fingerprint, entries, tags, least, at)
  updateIndex(slots, entries, tags .. ' ' .. coarseAt .. ' ' .. (firstCase or ids[1]) .. ' ' .. first .. ' ' .. fingerprint)
  -- Most texts have no copy, and cost nothing more.
  if not firstCase and #ids == 1 and neededSenders > 1 then return end

  local wave = incidentIdOf('wave', firstCase or ids[1])
  if incidentExists(wave) then
    joinAll(wave, ids)
  else
    local senders, copies = keys.waveSenders .. wave, keys.waveCopies .. wave
    local isNew = redis.call('PEXPIRE', senders, WINDOW_TEXT) == 0
    if isNew then ids[#ids + 1] = firstCase end
    noteCopies(senders, copies, ids)
    if isNew then redis.call('PEXPIRE', senders, WINDOW_TEXT) end
    local from, to = string.format('%d', at - WAVE_WINDOW_MS), string.format('%d', at + WAVE_WINDOW_MS)
    if redis.call('ZCOUNT', senders, from, to) < neededSenders then return end
    joinAll(wave, redis.call('ZRANGEBYSCORE', copies, from, to))
    joinAll(wave, ids)
    redis.call('DEL', copies)
  end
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

--[[
  Keeps each user's points, and takes the steps of the policy's ladder. A user's state is one MessagePack map, because
  Lua is slow to write numbers as text. It has these fields:
    points, at    the points, and the time at which they had that value
    halfLifeMs    the time in which they fall to half
    pausedUntil   the end of the ladder's last sanction. Points do not decay before it, or a long mute would always
                  leave its user too few points to reach the next step.
    since, age    when the state was made, and how many half-lives have passed since then
    threshold, name, ends, sanction
                  the points of the last step that imposed a sanction, and that sanction
    takenBack     the end of that sanction, if a dismissal has lifted it
    banAt         the points of the step that asked for a ban
  The "strike" field of a case's job holds the points that the case gave, and "since" and "age" at that moment.

  Input: the constants "keys" and MAX_PENDING_BANS.
  Output: the functions below. Other scripts include this file.
]]
-- @include sanctions.lua
-- @include ../bullmq/jobs.lua

-- After this many half-lives, less than a thousandth of the points is left, and the state expires.
local HALF_LIVES_KEPT = 10

local function integerText(number) return string.format('%.0f', number) end

-- Points are shown and compared in tenths, so that three quick cases of one point each reach a step of three points.
local function rounded(points) return math.floor(points * 10 + 0.5) / 10 end

-- Returns a user's state with the decay up to "now" applied, or nil if the user has none.
local function readStrikes(user, now)
  local packed = redis.call('GET', keys.strikes .. user)
  if not packed then return nil end
  local state = cmsgpack.unpack(packed)
  local halfLives = math.max(0, now - math.max(state.at, state.pausedUntil)) / state.halfLifeMs
  state.points, state.age, state.at = state.points * 0.5 ^ halfLives, state.age + halfLives, math.max(now, state.at)
  return state
end

local function writeStrikes(user, state)
  local keptMs = math.max(0, state.pausedUntil - state.at) + HALF_LIVES_KEPT * state.halfLifeMs
  redis.call('SET', keys.strikes .. user, cmsgpack.pack(state), 'PX', string.format('%d', keptMs))
end

local function imposeFromLadder(name, ends, sanction, unlessUntil)
  return impose(name, integerText(ends), sanction, '{"type":"sanction",' .. sanction:sub(2), unlessUntil)
end

-- A step that is repeated never extends a sanction that is in force.
local function takeStep(user, id, state, step, now, isRepeated)
  local name, ends = step.sanction .. ':' .. user, now + (step.sanction == 'warn' and 0 or step.forMs)
  local sanction = string.format(
    '{"user":%s,"kind":"%s","until":%.0f,"at":%.0f,"by":"strikes","reason":"too many messages broke the rules","caseId":"%s"}',
    cjson.encode(user), step.sanction, ends, now, id)
  if not imposeFromLadder(name, ends, sanction, isRepeated and now or ends) or step.sanction == 'warn' then return end
  state.threshold, state.name, state.ends, state.sanction, state.pausedUntil = step.points, name, ends, sanction, ends
end

local function askForBan(user, id, state, step, now)
  if endOf('ban:' .. user) > now or redis.call('HLEN', keys.pendingBans) >= MAX_PENDING_BANS then return end
  state.banAt = step.points
  redis.call('HSETNX', keys.pendingBans, user,
    cjson.encode({ user = user, at = now, points = rounded(state.points), caseId = id, forMs = step.forMs }))
end

-- Gives a case's points, which are text, to its sender. "settings" are the policy's StrikeSettings.
local function addStrike(user, id, points, now, settings)
  local state = readStrikes(user, now) or { points = 0, at = now, since = now, age = 0, pausedUntil = 0 }
  local before, ladder = rounded(state.points), settings.ladder
  state.points, state.halfLifeMs = state.points + points, settings.halfLifeMs
  redis.call('HSET', jobKey(id), 'strike', string.format('[%s,%d,%.14g]', points, state.since, state.age))

  local reached = 0
  local after = rounded(state.points)
  while ladder[reached + 1] and after >= ladder[reached + 1].points do reached = reached + 1 end
  local isRepeated = reached > 0 and before >= ladder[reached].points
  -- Past the top of the ladder, every case takes the last step again.
  if reached > 0 and (not isRepeated or reached == #ladder) then
    if ladder[reached].sanction == 'ban' then askForBan(user, id, state, ladder[reached], now) end
    -- While a ban waits for a moderator, the step below it applies.
    while reached > 0 and ladder[reached].sanction == 'ban' do reached = reached - 1 end
    if reached > 0 then takeStep(user, id, state, ladder[reached], now, isRepeated) end
  end
  writeStrikes(user, state)
end

-- "settings" is JSON. The last arguments are three for each case: its sender, its id and its points.
local function addStrikes(now, settings, ...)
  -- A sender's record reads the next step from this copy.
  redis.call('SET', keys.strikeSettings, settings)
  settings, now = cjson.decode(settings), tonumber(now)
  local cases = { ... }
  for i = 1, #cases, 3 do addStrike(cases[i], cases[i + 1], cases[i + 2], now, settings) end
end

-- Adds what is left of a case's points, multiplied by "sign". Returns the new state, or nil if nothing is left.
local function movePoints(user, id, now, sign)
  local state, strike = readStrikes(user, now), redis.call('HGET', jobKey(id), 'strike')
  if not state or not strike then return nil end
  local points, since, age = unpack(cjson.decode(strike))
  if since ~= state.since then return nil end
  state.points = math.max(0, state.points + sign * points * 0.5 ^ (state.age - age))
  writeStrikes(user, state)
  return state
end

-- Takes back a dismissed case's points, and what the ladder did because of them.
local function takeBackStrike(user, id, now)
  now = tonumber(now)
  local state = movePoints(user, id, now, -1)
  if not state then return end
  if state.banAt and rounded(state.points) < state.banAt then redis.call('HDEL', keys.pendingBans, user) end
  -- A sanction with another end is a moderator's, and stays.
  if not state.name or rounded(state.points) >= state.threshold or endOf(state.name) ~= state.ends then return end
  local entry = { type = 'lift', user = user, kind = state.name:match('^%a+'), at = now, by = 'strikes' }
  if not lift(state.name, now, cjson.encode(entry)) then return end
  state.takenBack, state.pausedUntil = state.ends, now
  writeStrikes(user, state)
end

-- Reverses "takeBackStrike". A sanction that it lifted is imposed again for the rest of its time.
local function restoreStrike(user, id, now)
  now = tonumber(now)
  local state = movePoints(user, id, now, 1)
  if not state or not state.name or state.takenBack ~= state.ends then return end
  if state.ends <= now or rounded(state.points) < state.threshold then return end
  if imposeFromLadder(state.name, state.ends, state.sanction, state.ends) then
    state.pausedUntil, state.takenBack = state.ends, 0
    writeStrikes(user, state)
  end
end

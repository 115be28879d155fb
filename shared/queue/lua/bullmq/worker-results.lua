--[[
  Finds the jobs that workers have completed, and collects them in our own set. They lie among the closed cases, at the
  time of their worker's clock, so they are found through BullMQ's stream of events. That stream is short. When events
  were lost, the whole set of completed jobs is scanned, newest first.

  The search's hash has "event", which is the last event that was read. During a scan it has "below", which is the
  score that the scan has reached, and "again" if more events were lost meanwhile.

  Input: the constants "queue", "keys" and SECONDS_BELOW.
  Output: the functions below. Other scripts include this file.
]]
-- @include completed.lua

local SEARCH_PAGE = 1000
-- So many of the newest jobs are looked at every time, for a queue that is set to keep no events.
local NEWEST = 50

local function collect(id, score)
  if score and isWorkersScore(score) then redis.call('ZADD', keys.workerResults, score, id) end
end

local function collectAll(rows) for i = 1, #rows, 2 do collect(rows[i], rows[i + 1]) end end

-- Returns true if more events wait.
local function readEvents()
  local cursor = redis.call('HGET', keys.resultSearch, 'event') or '-'
  local events = redis.call('XRANGE', queue.events, cursor, '+', 'COUNT', SEARCH_PAGE)
  if (events[1] and events[1][1] or '-') ~= cursor then
    local newest = redis.call('XREVRANGE', queue.events, '+', '-', 'COUNT', 1)[1]
    redis.call('HSET', keys.resultSearch, 'event', newest and newest[1] or '-')
    if redis.call('HSETNX', keys.resultSearch, 'below', '+inf') == 0 then
      redis.call('HSET', keys.resultSearch, 'again', '')
    end
    return false
  end
  for i = 2, #events do
    local _, event, _, id = unpack(events[i][2])
    if event == 'completed' then collect(id, redis.call('ZSCORE', queue.completed, id)) end
  end
  if #events > 1 then redis.call('HSET', keys.resultSearch, 'event', events[#events][1]) end
  return #events == SEARCH_PAGE
end

-- Returns true if the scan goes on.
local function scanCompleted()
  local below = redis.call('HGET', keys.resultSearch, 'below')
  if not below then return false end
  local rows = redis.call('ZREVRANGEBYSCORE', queue.completed, below, SECONDS_BELOW, 'WITHSCORES', 'LIMIT', 0, SEARCH_PAGE)
  collectAll(rows)
  if #rows == 2 * SEARCH_PAGE then
    local last = rows[#rows]
    if isWorkersScore(last) then collectAll(redis.call('ZRANGEBYSCORE', queue.completed, last, last, 'WITHSCORES')) end
    redis.call('HSET', keys.resultSearch, 'below', '(' .. last)
  elseif redis.call('HDEL', keys.resultSearch, 'again') == 1 then
    redis.call('HSET', keys.resultSearch, 'below', '+inf')
  else
    redis.call('HDEL', keys.resultSearch, 'below')
    return false
  end
  return true
end

-- Takes one step of the search. Returns up to "limit" of the jobs that were found, and whether there may be more.
local function listWorkerResults(limit)
  collectAll(redis.call('ZREVRANGE', queue.completed, 0, NEWEST - 1, 'WITHSCORES'))
  local hasMoreEvents, isScanning = readEvents(), scanCompleted()
  local collected, ids = redis.call('ZRANGE', keys.workerResults, 0, limit - 1), {}
  for _, id in ipairs(collected) do
    if hasWorkerResult(id) then ids[#ids + 1] = id else redis.call('ZREM', keys.workerResults, id) end
  end
  return ids, hasMoreEvents or isScanning or #collected == limit
end

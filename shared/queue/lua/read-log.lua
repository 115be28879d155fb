--[[
  Reads one page of the audit log, which is bounded by its bytes as well as by its entries.

  Input:
    ARGV[1]  'XRANGE' to read forwards, or 'XREVRANGE' to read backwards
    ARGV[2]  where to start, as those commands take it
    ARGV[3]  where to end

  Output: the entries as Redis stores them, and 1 if there may be more.
]]
local MAX_ENTRIES, MAX_BYTES = 200, 256 * 1024
-- Version 0.1 wrote entries of over a megabyte, so one is read first, and only a few at once after it.
local MAX_STEP = 8

local command, start, stop = unpack(ARGV)
local entries, bytes = {}, 0
local step = 1
while true do
  local found = redis.call(command, keys.log, start, stop, 'COUNT', step)
  for _, entry in ipairs(found) do
    entries[#entries + 1], bytes = entry, bytes + #entry[2][2]
    if #entries == MAX_ENTRIES or bytes >= MAX_BYTES then return { entries, 1 } end
  end
  if #found < step then return { entries, 0 } end
  start, step = '(' .. found[step][1], math.min(2 * step, MAX_STEP)
end

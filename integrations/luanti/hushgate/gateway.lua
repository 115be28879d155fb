-- Talks to the gateway over HTTP. Luanti gives answers in any order, so only one request for verdicts is under way at a
-- time. The messages that arrive meanwhile form the next batch.
local http = ...

local url = (minetest.settings:get("hushgate.url") or "http://127.0.0.1:7450"):gsub("/$", "")
local token = assert(minetest.settings:get("hushgate.token"), "set hushgate.token to a token with the role server")
local timeout_seconds = tonumber(minetest.settings:get("hushgate.timeout")) or 5

local MAX_BATCH = 100
local MAX_WAITING = 10000
local POLL_SECONDS = 1

local gateway = {}

-- Calls back with the HTTP status (0 if there is no answer) and the decoded answer.
local function request(path, body, callback)
	http.fetch({
		url = url .. path,
		method = body and "POST" or "GET",
		data = body and minetest.write_json(body),
		timeout = timeout_seconds,
		extra_headers = { "Authorization: Bearer " .. token, "Content-Type: application/json" },
	}, function(response)
		local answer = response.succeeded and response.data:sub(1, 1) == "{" and minetest.parse_json(response.data)
		callback(answer and response.code or 0, answer or {})
	end)
end

-- Each item has a `callback`, and either a `message` or a `name`.
local waiting, is_sending = {}, false

local function refusal(problem)
	return { action = "block", error = problem }
end

local function send(batch_size)
	is_sending = #waiting > 0
	if not is_sending then return end
	local name, messages = waiting[1].name, {}
	while #messages < batch_size and (waiting[#messages + 1] or {}).message do
		messages[#messages + 1] = waiting[#messages + 1].message
	end

	local body = name and { text = name, kind = "name" } or { messages = messages }
	request(name and "/v1/check" or "/v1/moderate", body, function(status, answer)
		local verdicts = name and { answer } or answer.verdicts
		if status == 400 or status == 413 then
			-- One wrong message refuses its whole batch, so it is found by halving.
			if #messages > 1 then return send(math.floor(#messages / 2)) end
			verdicts = { refusal(answer.error) }
		elseif status ~= 200 or not verdicts then
			minetest.log("error", "[hushgate] The gateway gave no verdicts: " .. ((answer.error or {}).message or "no answer"))
			verdicts = {}
			for index = 1, #waiting do verdicts[index] = refusal({ code = "unavailable" }) end
		end
		for _, verdict in ipairs(verdicts) do table.remove(waiting, 1).callback(verdict) end
		send(MAX_BATCH)
	end)
end

local function enqueue(item)
	if #waiting >= MAX_WAITING then
		return item.callback(refusal({ code = "rate_limited", message = "too many messages are waiting" }))
	end
	waiting[#waiting + 1] = item
	if not is_sending then send(MAX_BATCH) end
end

-- These two call back in the order in which they were called. If there is no verdict, the answer's `error` says why.
function gateway.moderate(message, callback)
	enqueue({ message = message, callback = callback })
end

function gateway.check_name(name, callback)
	enqueue({ name = name, callback = callback })
end

-- Gives each decision and sanction to `on_event`. `storage` keeps the position, so a restart misses none.
function gateway.follow(storage, on_event)
	local cursor = storage:get("cursor")
	request("/v1/events" .. (cursor and "?after=" .. cursor or ""), nil, function(status, page)
		if status == 200 and page.cursor ~= cursor then
			for _, event in ipairs(page.events or {}) do on_event(event) end
			storage:set_string("cursor", page.cursor)
		end
		minetest.after(page.more and 0 or POLL_SECONDS, gateway.follow, storage, on_event)
	end)
end

return gateway

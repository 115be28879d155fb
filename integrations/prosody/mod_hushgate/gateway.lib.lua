-- Talks to the gateway over HTTP. One request for verdicts is under way at a time, so verdicts keep the order of their
-- messages, and the messages that arrive meanwhile form the next batch. No client's connection ever waits.
local async = require "util.async";
local http = require "net.http";
local json = require "util.json";
local array = require "util.array";

local url = module:get_option_string("hushgate_url", "http://127.0.0.1:7450"):gsub("/$", "");
local token = assert(module:get_option_string("hushgate_token"), "set hushgate_token to a token with the role server");
local timeout_seconds = module:get_option_number("hushgate_timeout", 5);

local MAX_BATCH = 100;
local MAX_WAITING_PER_USER = 500;
local POLL_SECONDS = 1;

-- Callbacks run here one after another. They may use storage, and an error in one does not stop the next.
local runner = async.runner(function (task) task(); end, {
	error = function (_, trace) module:log("error", "%s", trace); end;
});

-- Calls back exactly once, with the HTTP status (0 if there is no answer) and the decoded answer.
local function request(path, body, callback)
	local finished, pending = false, nil;
	local function finish(text, status)
		if finished then return; end
		finished = true;
		local answer = status ~= 0 and json.decode(text or "") or nil;
		callback(type(answer) == "table" and status or 0, answer);
	end
	module:add_timer(timeout_seconds, function ()
		if finished then return; end
		finish(nil, 0);
		if pending then http.destroy_request(pending); end
	end);
	pending = http.request(url .. path, {
		body = body and json.encode(body);
		headers = { ["Authorization"] = "Bearer " .. token; ["Content-Type"] = "application/json" };
	}, finish);
end

local waiting, waiting_by_user, is_sending = {}, {}, false;

local function settle(count, verdict_at)
	local settled = waiting;
	waiting = {};
	for index, item in ipairs(settled) do
		if index > count then
			table.insert(waiting, item);
		else
			local user = item.message.user;
			waiting_by_user[user] = waiting_by_user[user] > 1 and waiting_by_user[user] - 1 or nil;
		end
	end
	for index = 1, count do
		runner:run(function () settled[index].callback(verdict_at(index)); end);
	end
end

local function send(batch_size)
	is_sending = #waiting > 0;
	if not is_sending then return; end
	local messages = array();
	for index = 1, math.min(#waiting, batch_size) do messages:push(waiting[index].message); end
	request("/v1/moderate", { messages = messages }, function (status, answer)
		if status == 200 and answer.verdicts then
			settle(#messages, function (index) return answer.verdicts[index]; end);
		elseif status ~= 400 and status ~= 413 then
			module:log("error", "The gateway gave no verdicts: %s", answer and answer.error and answer.error.message or "no answer");
			settle(#waiting, function () return { action = "block"; error = { code = "unavailable" } }; end);
		elseif #messages > 1 then
			-- One wrong message refuses its whole batch, so it is found by halving.
			return send(math.floor(#messages / 2));
		else
			settle(1, function () return { action = "block"; error = answer.error }; end);
		end
		send(MAX_BATCH);
	end);
end

-- Calls back with the message's verdict. If there is none, the verdict's `error` says why.
local function moderate(message, callback)
	local count = waiting_by_user[message.user] or 0;
	if count >= MAX_WAITING_PER_USER then
		return callback({ action = "block"; error = { code = "rate_limited"; message = "too many messages are waiting" } });
	end
	waiting_by_user[message.user] = count + 1;
	table.insert(waiting, { message = message; callback = callback });
	if not is_sending then send(MAX_BATCH); end
end

local is_unloaded = false;
function module.unload() is_unloaded = true; end

-- Gives each decision and sanction after `cursor` to `on_event`, and then the new cursor to `on_cursor`.
local function follow(cursor, on_event, on_cursor)
	if is_unloaded then return; end
	request("/v1/events" .. (cursor and "?after=" .. cursor or ""), nil, function (status, page)
		if status == 200 and page.cursor ~= cursor then
			for _, event in ipairs(page.events) do runner:run(function () on_event(event); end); end
			runner:run(function () on_cursor(page.cursor); end);
			cursor = page.cursor;
		end
		module:add_timer(status == 200 and page.more and 0 or POLL_SECONDS, function ()
			follow(cursor, on_event, on_cursor);
		end);
	end);
end

return { moderate = moderate; follow = follow };

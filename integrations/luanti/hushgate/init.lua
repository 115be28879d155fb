-- Checks chat, /me and private messages with a hushgate gateway. A message leaves its normal way here, and is sent on
-- when its verdict comes.
local http = assert(minetest.request_http_api(), "add hushgate to secure.http_mods in minetest.conf")
local storage = minetest.get_mod_storage()
local public_room = minetest.settings:get("hushgate.room") or "luanti"
local when_unreachable = minetest.settings:get("hushgate.when_unreachable") or "refuse"
assert(when_unreachable == "refuse" or when_unreachable == "allow", "hushgate.when_unreachable must be refuse or allow")

local function load(file, ...)
	return assert(loadfile(minetest.get_modpath("hushgate") .. "/" .. file))(...)
end
local gateway = load("gateway.lua", http)
local sanctions = load("sanctions.lua", storage)
local has_accepted_name = load("names.lua", gateway, storage, when_unreachable == "allow")

-- `deliver[kind](name, text, recipient)` sends a message that has passed, as Luanti and the other mods would have.
local deliver = {}

local function refusal_of(verdict)
	local problem = verdict.error
	if problem and problem.code == "muted" then return sanctions.describe(problem) end
	if problem and problem.code == "unavailable" then return "Chat is not available now. Please try again soon." end
	if problem then return "Your message was not sent: " .. problem.message end
	if verdict.action == "hold" then return "Your message waits for a moderator." end
	local causes = verdict.checks and #verdict.checks > 0 and table.concat(verdict.checks, ", ") or "forbidden words"
	local wait = verdict.retryAfterMs and (" Wait %d s."):format(math.ceil(verdict.retryAfterMs / 1000)) or ""
	return ("Your message was blocked (%s).%s"):format(causes, wait)
end

local function echo_to_sender(kind, name, text)
	local lines = { chat = minetest.format_chat_message(name, text), me = "* " .. name .. " " .. text, msg = "Message sent." }
	minetest.chat_send_player(name, lines[kind])
end

local function check(kind, name, typed, recipient)
	-- Luanti's escape codes, such as colours, are invisible and could hide inside a word.
	local text = typed:gsub("\27%b()", ""):gsub("\27.?", "")
	local pair = recipient and (name < recipient and name .. "/" .. recipient or recipient .. "/" .. name)
	gateway.moderate({
		text = text,
		user = name,
		room = pair and "direct/" .. pair or public_room,
		roles = minetest.check_player_privs(name, "kick") and { "staff" } or nil,
		meta = { luanti = { server = public_room, kind = kind, recipient = recipient } },
	}, function(verdict)
		if not has_accepted_name(name) then return end
		if verdict.error and verdict.error.code == "unavailable" and when_unreachable == "allow" then
			local mute = sanctions.find(name, "ban") or sanctions.find(name, "mute")
			verdict = { action = "allow", text = text, error = mute, shadow = not mute and sanctions.find(name, "shadow") }
		end
		if verdict.shadow then
			echo_to_sender(kind, name, verdict.text)
		elseif verdict.error or verdict.action == "hold" or verdict.action == "block" then
			minetest.chat_send_player(name, refusal_of(verdict))
		else
			deliver[kind](name, verdict.text, recipient)
		end
	end)
end

local function on_chat_message(name, text)
	-- Luanti itself refuses a player who may not shout.
	if not minetest.check_player_privs(name, "shout") then return false end
	check("chat", name, text)
	return true
end

-- This waits for the other mods, so that their handlers and their versions of the commands get only checked text.
minetest.register_on_mods_loaded(function()
	-- The first handler is Luanti's own, which runs commands.
	local handlers = minetest.registered_on_chat_messages
	table.insert(handlers, 2, on_chat_message)
	minetest.callback_origins[on_chat_message] = { mod = "hushgate", name = "on_chat_message" }
	function deliver.chat(name, text)
		for index = 3, #handlers do
			if handlers[index](name, text) then return end
		end
		local line = minetest.format_chat_message(name, text)
		minetest.log("action", "CHAT: " .. line)
		minetest.chat_send_all(line)
	end

	for _, kind in ipairs({ "me", "msg" }) do
		local run = (minetest.registered_chatcommands[kind] or {}).func
		deliver[kind] = run and function(name, text, recipient)
			local _, reply = run(name, recipient and recipient .. " " .. text or text)
			if reply then minetest.chat_send_player(name, reply) end
		end
		local function intercept(name, parameter)
			local recipient, text = nil, parameter
			if kind == "msg" then recipient, text = parameter:match("^%s*(%S+)%s(.+)$") end
			-- `false` makes Luanti show how the command is used.
			if not text then return false end
			if recipient and not minetest.get_player_by_name(recipient) then return false, "That player is not online." end
			check(kind, name, text, recipient)
			return true
		end
		if run then minetest.override_chatcommand(kind, { func = intercept }) end
	end
end)

minetest.after(0, gateway.follow, storage, function(event)
	if event.type == "sanction" then return sanctions.apply(event) end
	local sent = type(event.meta) == "table" and event.meta.luanti
	-- Luanti cannot change a line that players have seen, so only the release of a held message is carried out.
	if type(sent) == "table" and sent.server == public_room and (event.push or {}).type == "message" and deliver[sent.kind] then
		deliver[sent.kind](event.user, event.push.text, sent.recipient)
	end
end)

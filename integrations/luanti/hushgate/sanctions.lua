-- Keeps the sanctions in force across restarts, tells players of them, and keeps banned players out.
local storage = ...

local NOTICES = { warn = "You were warned", mute = "You are muted", ban = "You are banned" }

local sanctions = {}

-- Returns the player's sanction of this kind, if it is in force.
function sanctions.find(name, kind)
	local sanction = minetest.deserialize(storage:get_string(kind .. ":" .. name))
	return sanction and sanction["until"] > os.time() * 1000 and sanction or nil
end

function sanctions.describe(sanction)
	local ending = sanction.kind == "warn" and "" or os.date("! until %Y-%m-%d %H:%M UTC", math.floor(sanction["until"] / 1000))
	return NOTICES[sanction.kind] .. ending .. ((sanction.reason or "") == "" and "" or ": " .. sanction.reason)
end

-- Carries out a `sanction` event.
function sanctions.apply(event)
	if event.kind ~= "warn" then
		local sanction = { code = "muted", kind = event.kind, ["until"] = event["until"], reason = event.reason }
		storage:set_string(event.kind .. ":" .. event.user, event.lifted and "" or minetest.serialize(sanction))
	end
	if event.lifted or not NOTICES[event.kind] then return end
	if event.kind ~= "ban" then
		minetest.chat_send_player(event.user, sanctions.describe(event))
	elseif sanctions.find(event.user, "ban") then
		minetest.kick_player(event.user, sanctions.describe(event))
	end
end

minetest.register_on_prejoinplayer(function(name)
	local ban = sanctions.find(name, "ban")
	return ban and sanctions.describe(ban)
end)

return sanctions

-- Checks a player's name when they join. Luanti cannot make a login wait, so a player with a bad name is kicked as soon
-- as the verdict comes. Nobody is told of their coming or going, and their messages are dropped.
local gateway, storage, allows_unchecked = ...

local accepted = {}
local announce_join, announce_leave = minetest.send_join_message, minetest.send_leave_message

function minetest.send_join_message() end

function minetest.send_leave_message(name, timed_out)
	if accepted[name] then announce_leave(name, timed_out) end
end

minetest.register_on_joinplayer(function(player)
	local name = player:get_player_name()
	gateway.check_name(name, function(verdict)
		local key = "name:" .. name
		if verdict.error then
			-- A name that passed before may play on while the gateway is away.
			accepted[name] = allows_unchecked or storage:contains(key) or nil
		else
			accepted[name] = verdict.action == "allow" or verdict.action == "flag" or nil
			storage:set_string(key, accepted[name] and "accepted" or "")
		end
		if accepted[name] then return announce_join(name) end
		minetest.kick_player(name, verdict.error and "Names cannot be checked now. Please try again soon."
			or "This name is not allowed. Please choose another.")
	end)
end)

return function(name)
	-- A name that has no player, such as the server console's, needs no check.
	return accepted[name] or not minetest.player_exists(name)
end

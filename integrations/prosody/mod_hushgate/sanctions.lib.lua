-- Keeps the sanctions in force across restarts, tells users of them, and keeps banned users out.
local datetime = require "util.datetime";
local jid = require "util.jid";
local st = require "util.stanza";

local store = module:open_store("hushgate_sanctions");
local muc = module:get_host_type() == "component" and module:depends("muc");

local NOTICES = { warn = "You were warned"; mute = "You are muted"; ban = "You are banned" };

-- Returns the user's sanction of this kind, if it is in force.
local function find(user, kind)
	local sanction = (store:get(user) or {})[kind];
	return sanction and sanction["until"] > os.time() * 1000 and sanction or nil;
end

local function describe(sanction)
	local ending = sanction.kind == "warn" and "" or " until " .. datetime.datetime(math.floor(sanction["until"] / 1000));
	return NOTICES[sanction.kind] .. ending .. ((sanction.reason or "") == "" and "" or ": " .. sanction.reason);
end

local function kick_from_rooms(user, notice)
	for room in muc.live_rooms() do
		local nicks = {};
		for nick, occupant in room:each_occupant() do
			if occupant.bare_jid == user then table.insert(nicks, nick); end
		end
		for _, nick in ipairs(nicks) do room:set_role(true, nick, nil, notice); end
	end
end

local function tell_local_user(sanction, notice)
	local node, host = jid.split(sanction.user);
	if not node or host ~= module.host then return; end
	module:send(st.message({ from = host; to = sanction.user; type = "chat" }, notice));
	local account = sanction.kind == "ban" and prosody.bare_sessions[sanction.user];
	for _, session in pairs(account and account.sessions or {}) do
		session:close({ condition = "policy-violation"; text = notice });
	end
end

-- Carries out a `sanction` event.
local function apply(sanction)
	if sanction.kind ~= "warn" then
		local all = store:get(sanction.user) or {};
		all[sanction.kind] = not sanction.lifted
			and { kind = sanction.kind; ["until"] = sanction["until"]; reason = sanction.reason } or nil;
		store:set(sanction.user, next(all) and all or nil);
	end
	if sanction.lifted or not NOTICES[sanction.kind] then return; end
	if not muc then
		tell_local_user(sanction, describe(sanction));
	elseif find(sanction.user, "ban") then
		kick_from_rooms(sanction.user, describe(sanction));
	end
end

module:hook("muc-occupant-pre-join", function (event)
	local ban = find(event.occupant.bare_jid, "ban");
	if not ban then return; end
	event.origin.send(st.error_reply(event.stanza, "auth", "forbidden", describe(ban)));
	return true;
end, 100);

module:hook("pre-resource-bind", function (event)
	local ban = find(jid.join(event.session.username, module.host), "ban");
	if not ban then return; end
	event.error = { type = "cancel"; condition = "not-allowed"; text = describe(ban) };
	return false;
end);

return { apply = apply; find = find; describe = describe };

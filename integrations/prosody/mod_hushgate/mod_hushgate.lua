-- Checks messages with a hushgate gateway. On a virtual host it covers direct messages, and on a MUC component it covers
-- rooms and the private messages in them. A message leaves its normal way here, and is sent on when its verdict comes.
local id = require "util.id";
local jid = require "util.jid";
local st = require "util.stanza";
local modulemanager = require "core.modulemanager";

local gateway = module:require "gateway";
local sanctions = module:require "sanctions";
local carry_out = module:require "decisions";

local when_unreachable = module:get_option_string("hushgate_when_unreachable", "refuse");
assert(when_unreachable == "refuse" or when_unreachable == "allow", 'hushgate_when_unreachable must be "refuse" or "allow"');

-- These stanzas have passed, and are on their way again.
local passed = module:shared("/*/hushgate/passed");
setmetatable(passed, { __mode = "k" });

-- Returns all text that a client may show, or nothing for a stanza such as a typing notice.
local function text_of(stanza)
	local parts = {};
	for _, child in ipairs(stanza.tags) do
		local is_text = child.name == "body" or child.name == "subject";
		if is_text and (child.attr.xmlns or "jabber:client") == "jabber:client" then table.insert(parts, child:get_text() or ""); end
	end
	return #parts > 0 and table.concat(parts, "\n") or nil;
end

-- Makes `text` the only text of a stanza. The formatted copy goes, because it could say something else.
local function set_text(stanza, text)
	stanza:remove_children("html", "http://jabber.org/protocol/xhtml-im");
	if text == text_of(stanza) then return; end
	stanza:remove_children("body"):remove_children("subject"):reset();
	stanza:text_tag("body", text);
end

local function refusal_of(verdict)
	local problem = verdict.error;
	if problem and problem.code == "muted" then return "auth", sanctions.describe(problem); end
	if problem and problem.code == "unavailable" then return "wait", "Chat is not available now. Please try again soon."; end
	if problem then return "modify", "Your message was not sent: " .. problem.message; end
	if verdict.action == "hold" then return "cancel", "Your message waits for a moderator."; end
	local causes = verdict.checks and #verdict.checks > 0 and table.concat(verdict.checks, ", ") or "forbidden words";
	local wait = verdict.retryAfterMs and (" Wait %d s."):format(math.ceil(verdict.retryAfterMs / 1000)) or "";
	return verdict.retryAfterMs and "wait" or "modify", ("Your message was blocked (%s).%s"):format(causes, wait);
end

-- Gives the verdict that `hushgate_when_unreachable = "allow"` asks for. Known sanctions still hold.
local function unchecked_verdict(user, text)
	local mute = sanctions.find(user, "ban") or sanctions.find(user, "mute");
	if mute then return { error = { code = "muted"; kind = mute.kind; ["until"] = mute["until"]; reason = mute.reason } }; end
	return { action = "allow"; text = text; shadow = sanctions.find(user, "shadow") ~= nil };
end

-- Takes over the message of an event. `way` has its `sender` (a full JID), `room`, `roles` and `deliver(stanza)`.
local function check(event, way)
	local origin, stanza = event.origin, st.clone(event.stanza);
	local text = text_of(stanza);
	if not text then
		event.stanza:remove_children("html", "http://jabber.org/protocol/xhtml-im");
		return nil;
	end
	stanza.attr.id = stanza.attr.id or id.medium();
	stanza.attr.from = way.nick or way.sender;
	local user, attr = jid.bare(way.sender), stanza.attr;
	local meta = { xmpp = { host = module.host; from = attr.from; to = attr.to; type = attr.type; id = attr.id } };
	local message = { text = text; user = user; room = way.room; roles = way.roles; meta = meta };

	gateway.moderate(message, function (verdict)
		if verdict.error and verdict.error.code == "unavailable" and when_unreachable == "allow" then
			verdict = unchecked_verdict(user, text);
		end
		if verdict.shadow then
			if attr.type ~= "groupchat" then return; end
			set_text(stanza, verdict.text);
			attr.to = way.sender;
			origin.send(stanza);
		elseif verdict.error or verdict.action == "hold" or verdict.action == "block" then
			local error_type, reason = refusal_of(verdict);
			attr.from = way.sender;
			origin.send(st.error_reply(stanza, error_type, "policy-violation", reason));
		else
			set_text(stanza, verdict.text);
			way.deliver(stanza);
		end
	end);
	return true;
end

-- Delivers a stanza that needs no more checks. In a room, its `from` and `to` are addresses in that room.
local function send(stanza, room)
	passed[stanza] = true;
	if not room then return module:send(stanza); end
	if stanza.attr.type == "groupchat" then return room:broadcast_message(stanza); end
	local recipient = room:get_occupant_by_nick(stanza.attr.to);
	if recipient then room:route_to_occupant(recipient, stanza); end
end

local function direct_room(one, other)
	return "direct/" .. (one < other and one .. "/" .. other or other .. "/" .. one);
end

-- The room's own checks come first, so a visitor or a stranger is refused before the gateway is asked.
module:hook("muc-occupant-groupchat", function (event)
	local room, occupant = event.room, event.occupant;
	if not occupant then return nil; end
	return check(event, {
		sender = event.stanza.attr.from;
		nick = occupant.nick;
		room = room.jid;
		roles = { occupant.role, room:get_affiliation(occupant.bare_jid) };
		deliver = function (stanza) send(stanza, room); end;
	});
end, -100);

module:hook("muc-private-message", function (event)
	local room, attr = event.room, event.stanza.attr;
	local sender, recipient = room:get_occupant_by_nick(attr.from), room:get_occupant_by_nick(attr.to);
	if attr.type == "error" or not sender or not recipient then return nil; end
	local is_taken = check(event, {
		sender = event.origin.full_jid or sender.jid;
		nick = sender.nick;
		room = direct_room(sender.bare_jid, recipient.bare_jid);
		deliver = function (stanza) send(stanza, room); end;
	});
	-- For this event, `false` stops the delivery.
	if is_taken then return false; end
end, -100);

local function check_direct(event, is_from_client)
	local origin, attr = event.origin, event.stanza.attr;
	if passed[event.stanza] or attr.type == "error" or not attr.to then return nil; end
	return check(event, {
		sender = attr.from;
		room = attr.type == "groupchat" and jid.bare(attr.to) or direct_room(jid.bare(attr.from), jid.bare(attr.to));
		deliver = function (stanza)
			passed[stanza] = true;
			prosody.core_post_stanza(origin, stanza, is_from_client);
		end;
	});
end

local function check_outgoing(event)
	local host = jid.host(event.stanza.attr.to);
	local is_checked_there = host and modulemanager.is_loaded(host, "muc") and modulemanager.is_loaded(host, "hushgate");
	if not is_checked_there then return check_direct(event, true); end
end

local function check_incoming(event)
	if event.origin.type == "s2sin" and event.stanza.attr.type ~= "groupchat" then return check_direct(event, false); end
end

if module:get_host_type() == "local" then
	for _, address in ipairs({ "bare", "full" }) do
		module:hook("pre-message/" .. address, check_outgoing, 50);
		module:hook("message/" .. address, check_incoming, 50);
	end
end

local position = module:open_store("hushgate");
gateway.follow((position:get() or {}).cursor, function (event)
	if event.type == "sanction" then sanctions.apply(event); else carry_out(event, send); end
end, function (cursor)
	position:set(nil, { cursor = cursor });
end);

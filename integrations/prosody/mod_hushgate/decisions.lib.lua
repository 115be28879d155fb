-- Carries out decisions. A message's `meta.xmpp` has its `from`, `to`, `type` and `id`, so this works after a restart too.
local jid = require "util.jid";
local st = require "util.stanza";

local RETRACT = "urn:xmpp:message-retract:1";
local MODERATE = "urn:xmpp:message-moderate:1";
-- Some clients know only this earlier version of XEP-0425.
local OLD_MODERATE = "urn:xmpp:message-moderate:0";
local CLOCK_SKEW_SECONDS = 300;

module:hook("muc-disco#info", function (event)
	event.reply:tag("feature", { var = MODERATE }):up():tag("feature", { var = OLD_MODERATE }):up();
end);

local function is_version_of(stanza, sent)
	local correction = stanza:get_child("replace", "urn:xmpp:message-correct:0");
	return stanza.attr.from == sent.from and (stanza.attr.id == sent.id or correction and correction.attr.id == sent.id);
end

-- Deletes a message and its corrections from an archive, and returns their ids there.
local function delete_archived(store_name, owner, sent, sent_at)
	local archive, ids = module:open_store(store_name, "archive"), {};
	local found = archive.find and archive:find(owner, { start = math.floor(sent_at / 1000) - CLOCK_SKEW_SECONDS });
	if not found then return ids; end
	for id, stanza in found do
		if is_version_of(stanza, sent) then table.insert(ids, id); end
	end
	for _, id in ipairs(ids) do archive:delete(owner, { key = id }); end
	return ids;
end

local function retract_in_room(room, sent, sent_at)
	local history = room._history or {};
	for index = #history, 1, -1 do
		if is_version_of(history[index].stanza, sent) then table.remove(history, index); end
	end
	local ids = delete_archived("muc_log", jid.node(room.jid), sent, sent_at);
	-- In a room without an archive, a message has only the id that its sender gave it.
	for _, id in ipairs(#ids > 0 and ids or { sent.id }) do
		room:broadcast_message(st.message({ from = room.jid; type = "groupchat"; id = "retract-" .. id })
			:tag("retract", { xmlns = RETRACT; id = id }):tag("moderated", { xmlns = MODERATE }):up():up()
			:tag("apply-to", { xmlns = "urn:xmpp:fasten:0"; id = id }):tag("moderated", { xmlns = OLD_MODERATE })
				:tag("retract", { xmlns = "urn:xmpp:message-retract:0" }):up():up():up()
			:tag("store", { xmlns = "urn:xmpp:hints" }):up());
	end
end

local function retract_direct(sent, sent_at, send)
	for _, party in ipairs({ sent.from, sent.to }) do
		local node, host = jid.split(party);
		if host == module.host and module:get_host_type() == "local" then delete_archived("archive", node, sent, sent_at); end
	end
	send(st.message({ from = sent.from; to = sent.to; type = sent.type; id = "retract-" .. sent.id },
		"A moderator removed a message.")
		:tag("retract", { xmlns = RETRACT; id = sent.id }):up()
		:tag("fallback", { xmlns = "urn:xmpp:fallback:0"; ["for"] = RETRACT }):up());
end

-- Carries out a `decision` or `undo` event. `send(stanza, room)` delivers a stanza without checking it again.
return function (event, send)
	local sent = type(event.meta) == "table" and event.meta.xmpp;
	if not event.push or type(sent) ~= "table" or sent.host ~= module.host then return; end
	local room = module:get_host_type() == "component" and module:depends("muc").get_room_from_jid(jid.bare(sent.from));
	if module:get_host_type() == "component" and not room then return; end
	local function deliver(stanza) send(stanza, room); end

	if event.push.type == "retract" then
		if sent.type == "groupchat" then return retract_in_room(room, sent, event.sentAt); end
		return retract_direct(sent, event.sentAt, deliver);
	end
	local stanza = st.message({ from = sent.from; to = sent.to; type = sent.type; id = sent.id }, event.push.text);
	-- A message that is still shown gets a correction. One that was held or removed is sent as new.
	if event.push.type == "restore" and event.decision == "dismiss" then
		stanza.attr.id = event.cursor;
		stanza:tag("replace", { xmlns = "urn:xmpp:message-correct:0"; id = sent.id }):up();
	end
	deliver(stanza);
end

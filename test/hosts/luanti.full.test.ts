/** Runs the mod in Debian's Minetest server, with the real client at each end, drawing nothing. */
import { cpSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { freePort } from '../harness/redis.ts';
import { moderator, numbered, startFleet } from '../review/fleet.ts';
import { decideText, startProgram } from './host.ts';

/** A client's mod cannot read files. So the server passes on what a player shall type, and the client types it. */
const SERVER_MOD = `
minetest.register_node(":test:stone", {})
for _, name in ipairs({ "stone", "water_source", "river_water_source" }) do
  minetest.register_alias("mapgen_" .. name, "test:stone")
end
minetest.register_on_chat_message(function(name, text) print("another mod saw: " .. text) end)
minetest.register_globalstep(function()
  for _, player in ipairs(minetest.get_connected_players()) do
    local path = minetest.get_worldpath() .. "/type-" .. player:get_player_name()
    local file = io.open(path)
    if file then
      minetest.chat_send_player(player:get_player_name(), "type:" .. file:read("*a"))
      file:close()
      os.remove(path)
    end
  end
end)`;
const CLIENT_MOD = `
minetest.register_on_receiving_chat_message(function(line)
  if line:sub(1, 5) ~= "type:" then return minetest.log("action", "heard: " .. line:gsub("\\27%b()", ""):gsub("\\27.", "")) end
  for text in line:sub(6):gmatch("[^|]+") do minetest.send_chat_message(text) end
  return true
end)`;

let fleet;
let gateway;
let server;
let port;
let ann;
let bob;
const programs = [];
const home = temporaryFolder();
const world = join(home, 'world');

function write(path: string, text: string) {
  mkdirSync(dirname(join(home, path)), { recursive: true });
  writeFileSync(join(home, path), text);
  return join(home, path);
}

async function startServer(extra = '') {
  const config = write(
    'server.conf',
    `bind_address = 127.0.0.1
ipv6_server = false
mg_name = singlenode
csm_restriction_flags = 0
chat_message_limit_per_10sec = 0
secure.http_mods = hushgate
hushgate.url = ${gateway.url}
hushgate.token = ${await tokenFor('server')}
${extra}`,
  );
  const args = ['--config', config, '--world', world, '--gameid', 'test', '--port', `${port}`, '--logfile', ''];
  server = startProgram('/usr/lib/minetest/minetestserver', args, { HOME: home });
  programs.push(server);
  await server.prints('listening on');
}

function startClient(name: string) {
  const config = write(
    `${name}.conf`,
    'video_driver = null\nenable_shaders = false\nenable_sound = false\nenable_minimap = false\n' +
      'enable_client_modding = true\nfps_max = 20\nfps_max_unfocused = 20\nviewing_range = 20\nupdate_last_checked = disabled\n',
  );
  const args = ['--config', config, '--go', '--address', '127.0.0.1', '--port', `${port}`, '--name', name];
  const program = startProgram('/usr/games/minetest', [...args, '--logfile', ''], { HOME: home, LANG: 'C.UTF-8' });
  programs.push(program);
  let read = 0;
  const heard = () => [...program.output().matchAll(/heard: (.*)/g)].map(([, line]) => line);
  return {
    ...program,
    type: (...lines) => renameSync(write(`next-${name}`, lines.join('|')), join(world, `type-${name}`)),
    /** Waits until exactly these lines have come since the last call. */
    async hears(...lines) {
      await expect.poll(() => heard().slice(read)).toEqual(lines);
      read += lines.length;
    },
    forget() {
      read = heard().length;
    },
  };
}

async function meet() {
  ann = startClient('ann');
  await ann.prints('ann joined the game');
  bob = startClient('bob');
  await Promise.all([ann, bob].map((player) => player.prints('bob joined the game')));
  for (const player of [ann, bob]) player.forget();
}

beforeAll(async () => {
  fleet = await startFleet();
  [gateway] = fleet.gateways;
  port = await freePort();
  write('.minetest/games/test/game.conf', 'title = test\n');
  write('.minetest/games/test/mods/test/init.lua', SERVER_MOD);
  write('.minetest/clientmods/typist/init.lua', CLIENT_MOD);
  write('.minetest/clientmods/mods.conf', 'load_mod_typist = true\n');
  write('world/world.mt', 'gameid = test\nbackend = dummy\nload_mod_hushgate = true\n');
  cpSync(join(import.meta.dirname, '../../integrations/luanti'), join(home, '.minetest/mods'), { recursive: true });
  await startServer();
  await meet();
}, 120_000);
afterAll(async () => {
  await Promise.all(programs.map((program) => program.stop('SIGKILL')));
  await fleet?.stop();
});

test('a burst of chat, /me and private messages arrives masked and in order', async () => {
  ann.type(...numbered('darn', 5), '/me is vile', '/msg bob 你好 darn', 'nuke', 'last');
  const before = [...numbered('<ann> ****', 5), '* ann is ****'];
  await bob.hears(...before, 'DM from ann: 你好 ****', '<ann> last');
  await ann.hears(...before, 'Message sent.', 'Your message was blocked (forbidden words).', '<ann> last');
  await server.prints('another mod saw: **** 4');
  expect(server.output()).not.toContain('another mod saw: darn');
  await expect.poll(() => moderator(gateway).list({ user: 'ann' })).toHaveLength(8);
});

test('a held message is delivered when a moderator releases it', async () => {
  bob.type('no scam');
  await bob.hears('Your message waits for a moderator.');
  await decideText(gateway, 'no scam', 'dismiss');
  for (const player of [ann, bob]) await player.hears('<bob> no scam');
});

test('a player with a bad name is kicked, and nobody sees the name', async () => {
  const player = startClient('xXvileXx');
  await player.prints('This name is not allowed');
  await player.stop('SIGKILL');
  await server.prints('xXvileXx leaves game');
  bob.type('quiet here?');
  for (const each of [ann, bob]) await each.hears('<bob> ***** here?');
});

test('sanctions are told and carried out', async () => {
  await gateway.call('PUT', '/v1/sanctions/bob', { kind: 'shadow', duration: '1h' });
  bob.type('only me');
  await bob.hears('<bob> only me');
  await gateway.call('DELETE', '/v1/sanctions/bob');

  const notice = expect.stringMatching(/^You are muted until .* UTC: calm down$/);
  await gateway.call('PUT', '/v1/sanctions/bob', { kind: 'mute', duration: '1h', reason: 'calm down' });
  await bob.hears(notice);
  bob.type('hello');
  await bob.hears(notice);

  await gateway.call('PUT', '/v1/sanctions/bob', { kind: 'ban', duration: '1d', reason: 'raid' });
  await bob.prints('You are banned until');
  await ann.hears('*** bob left the game.');
  const again = startClient('bob');
  await again.prints('You are banned until');
  await Promise.all([bob, again].map((player) => player.stop('SIGKILL')));
});

test('without the gateway, messages are refused unless the operator allows them', async () => {
  await gateway.kill();
  ann.type('darn');
  await ann.hears('Chat is not available now. Please try again soon.');

  await Promise.all([ann.stop('SIGKILL'), server.stop()]);
  await startServer('hushgate.when_unreachable = allow');
  const cat = startClient('cat');
  await cat.prints('cat joined the game');
  cat.forget();
  cat.type('darn');
  await cat.hears('<cat> darn');
  fleet.gateways[0] = await gateway.startAgain();
  cat.type('darn');
  await cat.hears('<cat> ****');
});

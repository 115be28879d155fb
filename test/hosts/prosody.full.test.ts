/** Runs the module in Debian's Prosody, with a real XMPP client at each end. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { client, xml } from '@xmpp/client';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { freePort } from '../harness/redis.ts';
import { moderator, numbered, startFleet, unique } from '../review/fleet.ts';
import { decideText, startProgram } from './host.ts';

let fleet;
let gateway;
let prosody;
let port;
const folder = temporaryFolder();

async function startProsody(extra = '') {
  const file = join(folder, 'prosody.cfg.lua');
  writeFileSync(
    file,
    `run_as_root = true
data_path = "${folder}"
certificates = "${folder}"
log = { info = "*console" }
interfaces = { "127.0.0.1" }
c2s_ports = { ${port} }
c2s_require_encryption = false
allow_unencrypted_plain_auth = true
authentication = "insecure"
insecure_open_authentication = "Yes please, I know what I'm doing!"
modules_enabled = { "saslauth", "roster", "disco", "mam" }
modules_disabled = { "s2s", "s2s_auth_certs" }
muc_room_locking = false
plugin_paths = { "${join(import.meta.dirname, '../../integrations/prosody')}" }
hushgate_url = "${gateway.url}"
hushgate_token = "${await tokenFor('server')}"
${extra}
VirtualHost "chat.test"
  modules_enabled = { "hushgate" }
Component "rooms.chat.test" "muc"
  modules_enabled = { "hushgate", "muc_mam" }
`,
  );
  prosody = startProgram('prosody', ['-F', '--config', file]);
  await prosody.prints("Activated service 'c2s'");
}

beforeAll(async () => {
  fleet = await startFleet();
  [gateway] = fleet.gateways;
  port = await freePort();
  await startProsody();
});
afterAll(async () => {
  await prosody?.stop('SIGKILL');
  await fleet?.stop();
  expect(prosody.output()).not.toMatch(/traceback|Error initializing/i);
});

async function logIn(name: string, room?: string) {
  const credentials = (authenticate) => authenticate({ username: name, password: 'any' }, 'PLAIN');
  const xmpp = client({ service: `xmpp://127.0.0.1:${port}`, domain: 'chat.test', credentials });
  xmpp.reconnect.stop();
  const stanzas = [];
  const errors = [];
  xmpp.on('stanza', (stanza) => stanzas.push(stanza)).on('error', (error) => errors.push(error.message));
  onTestFinished(() => void xmpp.socket?.destroy());
  await xmpp.start();
  await xmpp.send(xml('presence'));
  const messages = () => stanzas.filter((stanza) => stanza.is('message'));
  if (room) {
    await xmpp.send(xml('presence', { to: `${room}/${name}` }, xml('x', 'http://jabber.org/protocol/muc')));
    await expect.poll(() => messages().some((message) => message.getChild('subject'))).toBe(true);
  }
  const send = (to, type, text, ...more) =>
    xmpp.send(xml('message', { to, type, id: unique('id') }, xml('body', {}, text), ...more));
  return {
    xmpp,
    name,
    jid: `${name}@chat.test`,
    stanzas,
    errors,
    messages,
    say: (text, ...more) => send(room, 'groupchat', text, ...more),
    tell: (to, text) => send(to, 'chat', text),
    heard: () => messages().flatMap((message) => message.getChildText('body') ?? []),
    refusals: () => messages().flatMap((message) => message.getChild('error')?.getChildText('text') ?? []),
  };
}

async function meet() {
  const room = `${unique('room')}@rooms.chat.test`;
  const bob = await logIn(unique('bob'), room);
  return { room, bob, ann: await logIn(unique('ann'), room) };
}

test('a room gets masked text, and the sender of a refused message is told why', async () => {
  const { room, ann, bob } = await meet();
  const formatted = xml('html', 'http://jabber.org/protocol/xhtml-im', xml('body', {}, 'vile'));
  await Promise.all([ann.say('nuke them'), ann.say('x'.repeat(20_000)), ann.say('你好 darn 😀', formatted)]);
  await ann.say('fine', xml('body', { 'xml:lang': 'de' }, 'vile'));
  await expect.poll(bob.heard).toEqual(['你好 **** 😀', 'fine\n****']);
  expect(bob.messages().join()).not.toContain('vile');
  await expect
    .poll(ann.refusals)
    .toEqual(['Your message was blocked (forbidden words).', expect.stringMatching(/^Your message was not sent: /)]);
  await expect.poll(() => moderator(gateway).list({ user: ann.jid, room })).toHaveLength(3);
});

test('a burst arrives whole and in order, even if its sender leaves at once', async () => {
  const { room, ann, bob } = await meet();
  const burst = numbered('darn', 300);
  await Promise.all(burst.map((text) => ann.say(text)));
  await ann.xmpp.send(xml('presence', { to: `${room}/${ann.name}`, type: 'unavailable' }));
  await expect.poll(bob.heard).toEqual(numbered('****', 300));
});

test('direct messages and private messages in a room are checked once each', async () => {
  const { room, ann, bob } = await meet();
  await Promise.all(['darn direct', 'nuke direct', 'last direct'].map((text) => ann.tell(bob.jid, text)));
  await expect.poll(bob.heard).toEqual(['**** direct', 'last direct']);
  await Promise.all(
    ['darn private', 'nuke private', 'last private'].map((text) => ann.tell(`${room}/${bob.name}`, text)),
  );
  await expect.poll(() => bob.heard().slice(2)).toEqual(['**** private', 'last private']);
  expect(bob.messages().at(-1).attrs.from).toBe(`${room}/${ann.name}`);
  await expect.poll(ann.refusals).toHaveLength(2);
  await expect.poll(() => moderator(gateway).list({ user: ann.jid })).toHaveLength(4);

  await decideText(gateway, 'darn direct', 'remove');
  const retracted = () => bob.messages().at(-1).getChild('retract')?.attrs.id;
  await expect
    .poll(retracted)
    .toBe(bob.messages().find((each) => each.getChildText('body') === '**** direct').attrs.id);
});

test('decisions retract, release and correct messages, and an undo brings one back', async () => {
  const { room, ann, bob } = await meet();
  await Promise.all(['so vile', 'no scam', 'darn socks'].map((text) => ann.say(text)));
  await expect.poll(bob.heard).toEqual(['so ****', '**** socks']);
  expect(ann.refusals()).toEqual(['Your message waits for a moderator.']);
  const [vile, socks] = bob.messages().slice(-2);

  const { undo } = await decideText(gateway, 'so vile', 'remove');
  await expect
    .poll(() => bob.messages().at(-1).getChild('retract')?.attrs.id)
    .toBe(vile.getChild('stanza-id').attrs.id);
  const latecomer = await logIn(unique('cat'), room);
  expect(latecomer.heard()).toEqual(['**** socks']);
  await latecomer.xmpp.iqCaller.set(xml('query', 'urn:xmpp:mam:2'), room);
  expect(latecomer.messages().join()).toMatch(/<forwarded.*socks/);
  expect(latecomer.messages().join()).not.toContain('so ****');

  await decideText(gateway, 'no scam', 'dismiss');
  await decideText(gateway, 'darn socks', 'dismiss');
  await moderator(gateway).call('POST', '/v1/undo', { undo });
  await expect.poll(() => bob.heard().slice(2)).toEqual(['no scam', 'darn socks', 'so ****']);
  expect(bob.messages().at(-2).getChild('replace').attrs.id).toBe(socks.attrs.id);
});

test('sanctions are told and carried out', async () => {
  const { room, ann, bob } = await meet();
  const path = `/v1/sanctions/${ann.jid}`;
  await gateway.call('PUT', path, { kind: 'shadow', duration: '1h' });
  await ann.say('only me');
  await expect.poll(ann.heard).toEqual(['only me']);
  await gateway.call('DELETE', path);

  await gateway.call('PUT', path, { kind: 'mute', duration: '1h', reason: 'calm down' });
  await expect.poll(ann.heard).toContainEqual(expect.stringMatching(/^You are muted until .*: calm down$/));
  await ann.say('hello');
  await expect.poll(ann.refusals).toEqual([expect.stringMatching(/^You are muted until .*: calm down$/)]);

  await gateway.call('PUT', path, { kind: 'ban', duration: '1d', reason: 'raid' });
  await expect.poll(() => ann.errors.join()).toMatch(/You are banned until .*: raid/);
  const hasLeft = ({ attrs }) => attrs.from === `${room}/${ann.name}` && attrs.type === 'unavailable';
  await expect.poll(() => bob.stanzas.some(hasLeft)).toBe(true);
  await expect(logIn(ann.name)).rejects.toThrow(/You are banned/);
  expect(bob.heard()).toEqual([]);

  await gateway.call('DELETE', path);
  await expect.poll(() => logIn(ann.name, room).then(() => 'in', String)).toBe('in');
});

test('without the gateway, messages are refused unless the operator allows them', async () => {
  const before = await meet();
  await gateway.call('PUT', `/v1/sanctions/${before.bob.jid}`, { kind: 'mute', duration: '1h' });
  await expect.poll(before.bob.heard).toHaveLength(1);
  await gateway.kill();
  await before.ann.say('darn');
  await expect.poll(before.ann.refusals).toEqual(['Chat is not available now. Please try again soon.']);

  await prosody.stop();
  await startProsody('hushgate_when_unreachable = "allow"');
  const room = 'later@rooms.chat.test';
  const [bob, ann] = [await logIn(before.bob.name, room), await logIn(before.ann.name, room)];
  await bob.say('still muted');
  await expect.poll(bob.refusals).toEqual([expect.stringMatching(/^You are muted/)]);
  await ann.say('darn');
  await expect.poll(ann.heard).toEqual(['darn']);

  fleet.gateways[0] = await gateway.startAgain();
  await ann.say('darn');
  await expect.poll(ann.heard).toEqual(['darn', '****']);
});

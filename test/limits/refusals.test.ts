import { once } from 'node:events';
import { connect } from 'node:net';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { createClient } from '../../shared/client/index.ts';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { clientFrame, openPolling } from './raw-clients.ts';

let gateway;
beforeAll(async () => {
  gateway = await startGateway({
    maxConnections: 20,
    maxBatchBytes: '1MiB',
    maxDictionaryBytes: '1MiB',
    authTimeout: '50s',
  });
});
afterEach(() =>
  expect.poll(async () => (await gateway.call('GET', '/metrics')).body).toContain('\nhushgate_connections 0\n'),
);
afterAll(() => gateway?.stop());

async function open(connectTo, role?, sub = role) {
  const client = await connectTo(gateway, role && (await tokenFor(role, { sub })));
  onTestFinished(client.close);
  return client;
}
// The clients of a test are closed before `afterEach` looks at the gateway.
const closeAll = (clients) => clients.map((client) => client.close());

async function openSession(query = '') {
  const socket = new WebSocket(`ws://127.0.0.1:${gateway.port}/socket.io/?EIO=4&transport=websocket${query}`);
  const received = [];
  socket.on('message', (data) => received.push(`${data}`)).on('error', () => {});
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, query ? 'open' : 'message');
  onTestFinished(() => socket.terminate());
  return { socket, received, closed };
}

test('one player cannot take every connection, and gets in again once there is room', async () => {
  const clients = [];
  for (let n = 0; n < 10; n++) clients.push(await open(n % 2 ? connectWs : connectSocketIo, 'player', 'ann'));
  await expect(open(connectWs, 'player', 'ann')).rejects.toThrow('429');
  await expect(open(connectSocketIo, 'player', 'ann')).rejects.toThrow('HUSHGATE_PLAYER_CONNECTIONS');
  const late = createClient({ url: gateway.url, token: await tokenFor('player', { sub: 'ann' }), maxBackoffMs: 100 });
  expect((await new Promise((resolve) => late.on('disconnect', resolve))).message).toContain('too_many_connections');
  clients.push(await open(connectWs, 'player', 'bob'), await open(connectWs, 'server'));
  clients[0].close();
  await late.join('lobby');
  closeAll([late, ...clients]);
});

test('clients without a token cannot keep a server out', async () => {
  const clients = [];
  for (let n = 0; n < 25; n++) clients.push(await open(connectWs));
  expect(await clients[0].closed).toMatchObject({ code: 4001 });
  const server = createClient({ url: gateway.url, token: await tokenFor('server') });
  expect(await server.moderate('hello')).toMatchObject({ action: 'allow' });
  closeAll([server, ...clients]);
});

test('an unknown namespace is refused by name, and a very long one ends the session unanswered', async () => {
  const { socket, received, closed } = await openSession();
  socket.send('40/other,');
  socket.send(`40/${'x'.repeat(1_000_000)},`);
  await closed;
  expect(received.slice(1)).toEqual(['44/other,{"message":"Invalid namespace"}']);
});

test.each([
  ['namespaces', false, clientFrame(0x81, '40/other,')],
  ['pings', false, clientFrame(0x89, 'x')],
  ['upgrade probes', true, clientFrame(0x81, '2probe')],
])("a flood of %s, which Socket.IO answers by itself, ends the client's socket", async (_name, upgrades, frame) => {
  const { socket, received, closed } = await openSession(upgrades ? `&sid=${(await openPolling(gateway)).sid}` : '');
  socket._socket.write(Buffer.concat(Array(5000).fill(frame)));
  await closed;
  expect(received.length).toBeLessThanOrEqual(101);
});

test('every ping is answered with its own data', async () => {
  const client = await open(connectWs, 'server');
  const pongs = [];
  client.socket.on('pong', (data) => pongs.push(`${data}`));
  for (const data of ['', '好', 'x'.repeat(125)]) client.socket.ping(data);
  await expect.poll(() => pongs).toEqual(['', '好', 'x'.repeat(125)]);
  client.close();
});

test('messages that a server sent just before it left all reach their room, in order', async () => {
  const [member, sender] = [await open(connectWs, 'server'), await open(connectWs, 'server')];
  await member.request({ type: 'join', room: 'a' });
  const texts = Array.from({ length: 3000 }, (_, n) => `${n}`);
  const frames = texts.map((text) => clientFrame(0x81, JSON.stringify({ type: 'publish', room: 'a', text })));
  sender.socket._socket.end(Buffer.concat([...frames, clientFrame(0x88, '')]));
  await expect.poll(() => member.pushes.length).toBe(texts.length);
  expect(member.pushes.map(({ text }) => text)).toEqual(texts);
  member.close();
});

test.each([
  ['/v1/moderate', 'close', 'server', /^HTTP\/1.1 413.*1048576 bytes \(HUSHGATE_MAX_BATCH_BYTES\)"}}$/s],
  ['/v1/moderations', 'keep-alive', 'server', /^HTTP\/1.1 413.*HUSHGATE_MAX_BATCH_BYTES/s],
  ['/v1/hooks/centrifugo', 'close', 'server', /^HTTP\/1.1 413.*HUSHGATE_MAX_FRAME_BYTES/s],
  ['/v1/dictionaries/x/preview', 'close', 'ops', /^HTTP\/1.1 413.*HUSHGATE_MAX_DICTIONARY_BYTES/s],
  ['/v1/check', 'close', 'server', /^HTTP\/1.1 413.*fixed for this route/s],
  ['/v1/moderate', 'close', 'player', /^HTTP\/1.1 403/],
])(
  'a client that sends all of a large body to %s (%s, %s) then reads the refusal',
  async (path, mode, role, answer) => {
    const body = Buffer.alloc(20_000_000, ' ');
    const socket = connect(gateway.port, '127.0.0.1').pause();
    onTestFinished(() => void socket.destroy());
    const headers = `Host: x\r\nConnection: ${mode}\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
    socket.write(`POST ${path} HTTP/1.1\r\n${headers}\r\nAuthorization: Bearer ${await tokenFor(role)}\r\n\r\n`);
    await new Promise((resolve, reject) => socket.on('error', reject).write(body, (error) => error || resolve(0)));
    expect(`${(await once(socket.resume(), 'data'))[0]}`).toMatch(answer);
  },
);

test.each([1001, 400_000])('a list of %i wrong inputs is refused for its length', async (length) => {
  const { status, body } = await gateway.call('POST', '/v1/moderations', { input: Array(length).fill(0) });
  expect([status, body.error.message]).toEqual([413, expect.stringContaining('HUSHGATE_MAX_BATCH_MESSAGES')]);
});

test.each(['{"__proto__":{},', '{"meta":{"a":{"__proto__":{}}},'])('a long body with %s is refused', async (start) => {
  const options = { headers: { 'content-type': 'application/json' } };
  const { status } = await gateway.call('POST', '/v1/moderate', `${start}"text":"${'x'.repeat(9000)}"}`, options);
  expect(status).toBe(400);
});

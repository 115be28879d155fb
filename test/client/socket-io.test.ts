import { once } from 'node:events';
import { createServer } from 'node:http';
import { Server } from 'socket.io';
import { io as connect } from 'socket.io-client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { socketIoMiddleware } from '../../shared/client/index.ts';
import { startRelay } from './relay.ts';
import { casesOf, openClient, useGateway } from './setup.ts';

const gateway = useGateway();

/** A chat server that knows nothing of hushgate but for one line, and a user of it. */
async function startChat(options, client?, serverOptions = {}) {
  const http = createServer().listen(0, '127.0.0.1');
  await once(http, 'listening');
  const io = new Server(http, serverOptions);
  io.use(socketIoMiddleware(client ?? (await openClient(gateway)), options));
  const handled = [];
  io.on('connection', (socket) => {
    for (const event of ['chat', 'enter', '7']) {
      socket.on(event, (...args) => {
        if (event === 'enter') socket.data.room = args[0];
        const acknowledge = typeof args.at(-1) === 'function' ? args.pop() : undefined;
        handled.push([event, ...args]);
        acknowledge?.('handled');
      });
    }
  });
  // Long-polling hands the server many events in one turn, which is the hard case for order.
  const user = connect(`http://127.0.0.1:${http.address().port}`, { transports: ['polling'], forceNew: true });
  onTestFinished(() => {
    user.close();
    http.closeAllConnections();
    return io.close();
  });
  return { io, user, handled };
}

const CHAT = { event: 'chat', field: 'text' };

test('handlers get masked text, with the rest of the event as it came', async () => {
  const { user, handled } = await startChat(CHAT);
  expect(await user.emitWithAck('chat', { text: 'oh darn', colour: 'red' }, 2)).toBe('handled');
  await user.emitWithAck('chat', { text: 'psst' });
  await user.emitWithAck('enter', 'darn');
  expect(handled).toEqual([
    ['chat', { text: 'oh ****', colour: 'red' }, 2],
    ['chat', { text: 'psst' }],
    ['enter', 'darn'],
  ]);
});

test.each([
  ['a bare string', { event: 'chat' }, ['chat', 'darn'], ['chat', '****']],
  ['a nested field', { event: 'chat', field: 'a.b' }, ['chat', { a: { b: 'darn' } }], ['chat', { a: { b: '****' } }]],
  ['a later argument', { event: 'chat', argument: 1 }, ['chat', 'darn', 'darn'], ['chat', 'darn', '****']],
  ['an event named by a number', { event: ['chat', '7'] }, [7, 'darn'], ['7', '****']],
])('the text may be in %s', async (_name, options, sent, expected) => {
  const { user, handled } = await startChat(options);
  await user.emitWithAck(...sent);
  expect(handled).toEqual([expected]);
});

test.each([
  [{ text: 'holdme' }, 'held'],
  [{ text: 'blockme' }, 'blocked'],
  [{ text: ['darn'] }, 'bad_request'],
  [{ text: Buffer.from('darn') }, 'bad_request'],
  [{ body: 'darn' }, 'bad_request'],
  [null, 'bad_request'],
  [{ text: 'a'.repeat(10_001) }, 'too_large'],
])('payload %# never reaches a handler, and its sender is told', async (payload, code) => {
  const { user, handled } = await startChat(CHAT);
  expect(await user.emitWithAck('chat', payload)).toMatchObject({ error: { event: 'chat', code } });
  user.emit('chat', payload);
  expect(await new Promise((resolve) => user.on('refused', resolve))).toMatchObject({ event: 'chat', code });
  await user.emitWithAck('chat', { text: 'next' });
  expect(handled).toEqual([['chat', { text: 'next' }]]);
});

test('all events keep their order, and the context is that of the moment', async () => {
  const context = (socket) => ({ user: 'walker', room: socket.data.room });
  const { user, handled } = await startChat({ ...CHAT, idField: 'id', context });
  const rooms = Array.from({ length: 50 }, (_, index) => `room-${index}`);
  for (const room of rooms) user.emit('enter', room).emit('chat', { text: `darn ${room}`, id: 'forged' });
  await user.emitWithAck('enter', 'out');
  expect(handled.map(([, payload]) => payload.text ?? payload)).toEqual([
    ...rooms.flatMap((room) => [room, `**** ${room}`]),
    'out',
  ]);
  const cases = async () => (await casesOf(gateway, 'walker')).map(({ room, messageId }) => [room, messageId]);
  await expect.poll(cases).toEqual(rooms.map((room, index) => [room, handled[2 * index + 1][1].id]));
});

test("a bare string's id comes as the next argument, which the sender cannot forge", async () => {
  const { user, handled } = await startChat({ event: 'chat', idField: 'id', context: () => ({ user: 'bare' }) });
  expect(await user.emitWithAck('chat', 'oh darn', { id: 'forged' })).toBe('handled');
  await expect.poll(() => casesOf(gateway, 'bare')).toHaveLength(1);
  const [{ messageId }] = await casesOf(gateway, 'bare');
  expect(handled).toEqual([['chat', 'oh ****', { id: messageId }, { id: 'forged' }]]);
});

test('a name with a hit is refused, not masked, and order holds beside a middleware for messages', async () => {
  const { io, user, handled } = await startChat({ event: 'enter', kind: 'name' });
  io.use(socketIoMiddleware(await openClient(gateway), CHAT));
  user.disconnect().connect();
  expect(await user.emitWithAck('enter', 'darn')).toMatchObject({ error: { event: 'enter', code: 'blocked' } });
  await user.emit('enter', 'ann').emitWithAck('chat', { text: 'darn' });
  expect(handled).toEqual([
    ['enter', 'ann'],
    ['chat', { text: '****' }],
  ]);
});

test.each([
  ['darn', 'blocked'],
  [['darn'], 'bad_request'],
  ['ann', 'connected'],
  [undefined, 'connected'],
])('a handshake with the name %j is %s', async (name, outcome) => {
  const { user } = await startChat({ ...CHAT, name: (socket) => socket.handshake.auth.name });
  user.auth = { name };
  const ended = new Promise((resolve) =>
    user.on('connect', () => resolve('connected')).on('connect_error', ({ data }) => resolve(data.code)),
  );
  expect(await ended).toBe(outcome);
});

test('a muted sender is told until when, and a shadowed one is told nothing', async () => {
  const sanction = async (user, kind) =>
    (await gateway.call('PUT', `/v1/sanctions/${user}`, { kind, duration: '1h', reason: 'spam' })).body;
  const { until } = await sanction('quiet', 'mute');
  await sanction('unseen', 'shadow');
  const context = (_socket, { user }) => ({ user });
  const plain = await startChat({ ...CHAT, context });
  await expect
    .poll(() => plain.user.emitWithAck('chat', { text: 'hi', user: 'quiet' }))
    .toMatchObject({ error: { code: 'muted', kind: 'mute', until, reason: 'spam' } });
  await expect.poll(() => plain.user.emitWithAck('chat', { text: 'hi', user: 'unseen' })).toBeUndefined();

  const own = await startChat({ ...CHAT, context, onShadowed: (_socket, { text }, answer) => answer(text) });
  expect(await own.user.emitWithAck('chat', { text: 'oh darn', user: 'unseen' })).toBe('oh ****');
  expect(own.handled).toEqual([]);
});

test('an outage refuses the message, and tells the cause to the server alone', async () => {
  const relay = Object.assign(await startRelay(gateway), { down: true });
  const client = await openClient(relay, { timeoutMs: 100 });
  const plain = await startChat(CHAT, client);
  expect(await plain.user.emitWithAck('chat', { text: 'hi' })).toEqual({
    error: { event: 'chat', code: 'unavailable', message: 'the message could not be checked; try again' },
  });
  const own = await startChat({ ...CHAT, onRefused: (_socket, { cause }, answer) => answer(cause.name) }, client);
  expect(await own.user.emitWithAck('chat', { text: 'hi' })).toBe('UnreachableError');
  expect([plain.handled, own.handled]).toEqual([[], []]);
});

test('a socket may have 1,000 events waiting', async () => {
  const relay = Object.assign(await startRelay(gateway), { down: true });
  const { user, handled } = await startChat(CHAT, await openClient(relay));
  for (let count = 0; count < 1000; count++) user.emit('chat', { text: 'hi' });
  expect(await user.emitWithAck('enter', 'a')).toMatchObject({ error: { code: 'rate_limited' } });
  relay.down = false;
  await expect.poll(() => handled.length).toBe(1000);
});

test.each([true, false])('a recovered connection is checked, once (skipMiddlewares: %s)', async (skipMiddlewares) => {
  const context = vi.fn(() => ({}));
  const recovery = { connectionStateRecovery: { skipMiddlewares } };
  const { io, user, handled } = await startChat({ ...CHAT, context }, undefined, recovery);
  await user.emitWithAck('enter', 'a');
  // A session can be recovered once it has been sent an event.
  io.emit('news');
  await new Promise((resolve) => user.once('news', resolve));
  user.io.engine.close();
  await new Promise((resolve) => user.once('connect', resolve));

  expect(user.recovered).toBe(true);
  await user.emitWithAck('chat', { text: 'oh darn' });
  expect(handled.at(-1)).toEqual(['chat', { text: 'oh ****' }]);
  expect(context).toHaveBeenCalledOnce();
});

test('an adapter that could recover a connection unchecked is refused', async () => {
  const BuiltIn = new Server({ connectionStateRecovery: {} }).adapter();
  const adapter = class Shared extends BuiltIn {};
  const skipping = await startChat(CHAT, undefined, { adapter, connectionStateRecovery: {} });
  const refusal = await new Promise((resolve) => skipping.user.once('connect_error', resolve));
  expect(refusal.message).toMatch(/set connectionStateRecovery.skipMiddlewares to false/);
  const { user } = await startChat(CHAT, undefined, { adapter, connectionStateRecovery: { skipMiddlewares: false } });
  expect(await user.emitWithAck('chat', { text: 'hi' })).toBe('handled');
});

test('a context that is no object is a bad request', async () => {
  const { user } = await startChat({ ...CHAT, context: () => null });
  expect(await user.emitWithAck('chat', { text: 'hi' })).toMatchObject({ error: { code: 'bad_request' } });
});

test.each([
  [undefined, /"event" must be/],
  [{ field: 'text' }, /"event" must be/],
  [{ event: 'chat', idField: 'id', kind: 'name' }, /a name has no id/],
  [{ event: 'chat', kind: 'nick' }, /"kind" must be/],
  [{ ...CHAT, contxt() {} }, /no option "contxt"/],
  [{ ...CHAT, context: { user: 'a' } }, /must be functions/],
  [{ ...CHAT, field: ['a'] }, /must be strings/],
  [{ ...CHAT, argument: -1 }, /"argument" must be/],
])('the options %j are refused at once', (options, message) => {
  expect(() => socketIoMiddleware({}, options)).toThrow(message);
});

test("a refusal names the policy's checks, and says how long to wait", async () => {
  await gateway.call('PUT', '/v1/policy?wait=true', { links: { from: 'newcomers' } });
  onTestFinished(() => gateway.call('DELETE', '/v1/policy?wait=true'));
  const { user } = await startChat({ ...CHAT, context: () => ({ user: 'new', joinedAt: Date.now() }) });
  const { error } = await user.emitWithAck('chat', { text: 'see example.com' });
  expect(error).toMatchObject({ code: 'blocked', checks: ['links'], retryAfterMs: expect.any(Number) });
});

import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connectSocketIo, connectWs, TRANSPORTS } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

let redis;
let gateway;
let revision;
beforeAll(async () => {
  redis = await startRedis();
  gateway = await startGateway({ redisUrl: redis.url, logLevel: 'debug', playerRate: 1, playerRooms: 3 });
  revision = await gateway.push('chat', {
    rules: [
      'darn',
      '笨蛋',
      { term: 'scam', action: 'block' },
      { term: 'wire me', action: 'hold' },
      { term: 'refund', action: 'flag' },
    ],
  });
});
afterAll(async () => {
  await gateway?.stop();
  await redis?.stop();
});

let names = 0;
const fresh = (kind) => `${kind}-${names++}`;

describe.each(TRANSPORTS)('over $transport', ({ connect }) => {
  async function as(role, grant = {}) {
    const client = await connect(gateway, await tokenFor(role, { sub: fresh(role), ...grant }));
    onTestFinished(client.close);
    return client;
  }

  test('moderate gives the whole verdict', async () => {
    const server = await as('server');
    expect(await server.request({ type: 'moderate', id: 'a"1', text: '🎲 oh darn 笨蛋', messageId: 'm"1' })).toEqual({
      type: 'verdict',
      id: 'a"1',
      messageId: 'm"1',
      action: 'mask',
      text: '🎲 oh **** **',
      hits: [
        { start: 6, end: 10, term: 'darn', dictionary: 'chat', category: 'general', severity: 2, action: 'mask' },
        { start: 11, end: 13, term: '笨蛋', dictionary: 'chat', category: 'general', severity: 2, action: 'mask' },
      ],
      revision,
    });
  });

  test('a room gets what may be shown, its sender too, until a member leaves', async () => {
    const room = fresh('room');
    const [server, player] = [await as('server'), await as('player', { sub: fresh('p') })];
    for (const client of [server, player])
      expect(await client.request({ type: 'join', id: 0, room })).toEqual({ type: 'ok', id: 0 });
    for (const text of ['a scam', 'wire me ten', 'a refund', 'oh darn']) {
      await server.request({ type: 'publish', room, text, user: 'u1', meta: { colour: 'red' } });
    }
    const message = {
      type: 'message',
      messageId: expect.any(String),
      room,
      user: 'u1',
      at: expect.any(Number),
      meta: { colour: 'red' },
    };
    for (const client of [server, player]) {
      expect([await client.nextPush(), await client.nextPush()]).toEqual([
        { ...message, text: 'a refund' },
        { ...message, text: 'oh ****' },
      ]);
    }
    await player.request({ type: 'leave', room });
    await server.request({ type: 'publish', room, text: 'gone' });
    await player.request({ type: 'ping' });
    expect(player.pushes).toHaveLength(2);
  });

  test('a retried message reaches its room once, and another under the same id is not lost', async () => {
    const room = fresh('room');
    const server = await as('server');
    await server.request({ type: 'join', room });
    for (const text of ['one', 'one', 'two']) await server.request({ type: 'publish', room, text, messageId: 'same' });
    expect([await server.nextPush(), await server.nextPush()]).toMatchObject([{ text: 'one' }, { text: 'two' }]);
  });

  test('a player speaks as their token says, and never sees hits', async () => {
    const sub = fresh('p');
    const player = await as('player', { sub, rooms: ['lobby-*'] });
    const room = fresh('lobby');
    await player.request({ type: 'join', room });
    expect(await player.request({ type: 'publish', room, text: 'darn' })).toEqual({
      type: 'verdict',
      messageId: expect.any(String),
      action: 'mask',
      text: '****',
      revision,
    });
    expect(await player.nextPush()).toMatchObject({ user: sub, text: '****' });
    for (const extra of [{ user: 'other' }, { messageId: 'x' }, { meta: {} }, { roles: ['staff'] }, { room: 'vip' }]) {
      expect(await player.request({ type: 'publish', room, text: 'hi', ...extra })).toMatchObject({
        code: 'forbidden',
      });
    }
    expect(await player.request({ type: 'join', room: 'vip' })).toMatchObject({ code: 'forbidden' });
  });

  test("a player's limits hold over all their connections", async () => {
    const sub = fresh('p');
    const players = [await as('player', { sub }), await as('player', { sub })];
    const startedAt = Date.now();
    const replies = await Promise.all(
      Array.from({ length: 60 }, (_, n) => players[n % 2].request({ type: 'publish', room: 'a', text: 'hi' })),
    );
    const accepted = replies.filter(({ type }) => type === 'verdict').length;
    expect(accepted).toBeGreaterThanOrEqual(20);
    expect(accepted).toBeLessThanOrEqual(20 + (Date.now() - startedAt) / 1000);
    expect(replies.filter(({ code }) => code === 'rate_limited')).toHaveLength(60 - accepted);

    const joins = await Promise.all(
      ['a', 'b', 'c', 'c', 'd'].map((room) => players[0].request({ type: 'join', room })),
    );
    expect(joins.map(({ type, code }) => code ?? type)).toEqual(['ok', 'ok', 'ok', 'ok', 'too_large']);
  });

  test.each([
    ['an unknown type', { type: 'error' }, 'bad_request', '"type"'],
    ['no text', { type: 'moderate' }, 'bad_request', '"text"'],
    ['no room', { type: 'publish', text: 'hi' }, 'bad_request', '"room"'],
    ['a line break in a name', { type: 'join', room: 'a\nb' }, 'bad_request', '"room"'],
    ['half a character in a name', { type: 'moderate', text: '', user: '\ud83d' }, 'bad_request', '"user"'],
    ['roles that are no list', { type: 'moderate', text: '', roles: 'staff' }, 'bad_request', '"roles"'],
    ['an unknown topic', { type: 'subscribe', topic: 'all' }, 'bad_request', '"topic"'],
    ['long text', { type: 'moderate', text: 'x'.repeat(10_001) }, 'too_large', 'HUSHGATE_MAX_TEXT_LENGTH'],
    [
      'large meta',
      { type: 'moderate', text: '', meta: { a: '笨'.repeat(1400) } },
      'too_large',
      'HUSHGATE_MAX_META_BYTES',
    ],
    [
      'a large frame',
      { type: 'moderate', text: '', padding: 'x'.repeat(140_000) },
      'too_large',
      'HUSHGATE_MAX_FRAME_BYTES',
    ],
  ])('%s gets its error, and the connection goes on', async (_name, frame, code, named) => {
    const server = await as('server');
    expect(await server.request({ ...frame, id: 5 })).toEqual({
      type: 'error',
      id: 5,
      code,
      message: expect.stringContaining(named),
    });
    expect(await server.request({ type: 'moderate', text: 'x'.repeat(10_000) })).toMatchObject({ action: 'allow' });
  });

  test('a server that sends 5,000 at once gets every verdict, in order', async () => {
    const server = await as('server');
    const order = [];
    const ids = Array.from({ length: 5000 }, (_, id) => id);
    await Promise.all(
      ids.map((id) =>
        server
          .request({ type: 'moderate', id, text: 'good game' })
          .then((reply) => order.push(reply.action && reply.id)),
      ),
    );
    expect(order).toEqual(ids);
  });
});

describe('ws alone', () => {
  test('authenticates by a first frame', async () => {
    const client = await connectWs(gateway);
    onTestFinished(client.close);
    expect(await client.request({ type: 'moderate', id: 1, text: 'hi' })).toMatchObject({
      id: 1,
      code: 'unauthorized',
    });
    expect(await client.request({ type: 'auth', token: await tokenFor('server') })).toEqual({ type: 'ready' });
    expect(await client.request({ type: 'moderate', text: 'hi' })).toMatchObject({ action: 'allow' });
  });

  test('what is not a JSON object is refused, and the connection goes on', async () => {
    const server = await connectWs(gateway, await tokenFor('server'));
    onTestFinished(server.close);
    for (const frame of [
      '',
      '{',
      'null',
      '[]',
      '7',
      Buffer.from('{"type":"ping"}'),
      '{"type":"ping","id":{}}',
      '{"type":"ping","id":1e999}',
    ]) {
      expect(await server.request(frame)).toMatchObject({ type: 'error', code: 'bad_request' });
    }
    const deep = `{"type":"moderate","text":"","meta":${'['.repeat(60_000)}${']'.repeat(60_000)}}`;
    expect(await server.request(deep)).toMatchObject({ code: 'too_large' });
    expect(await server.request({ type: 'moderate', text: '\ud83d darn', user: null })).toMatchObject({
      text: '\ud83d ****',
    });
  });

  test('a frame too large even to read closes the connection', async () => {
    const server = await connectWs(gateway, await tokenFor('server'));
    server.socket.send('x'.repeat(3_000_000));
    expect(await server.closed).toMatchObject({ code: 1009 });
  });

  test('an upgrade elsewhere is refused', async () => {
    await expect(connectWs({ wsUrl: `${gateway.wsUrl}x` })).rejects.toThrow('404');
  });
});

test('a Socket.IO request with no acknowledgement is answered by an event', async () => {
  const { socket, close } = await connectSocketIo(gateway, await tokenFor('server'), {
    transports: ['polling', 'websocket'],
  });
  onTestFinished(close);
  await expect.poll(() => socket.io.engine.transport.name).toBe('websocket');
  socket.emit('moderate', { id: 1, text: 'darn' });
  expect(await new Promise((resolve) => socket.on('verdict', resolve))).toMatchObject({ id: 1, text: '****' });
  expect(await socket.emitWithAck('moderate', 'darn')).toMatchObject({ code: 'bad_request' });
});

describe('POST /v1/moderate', () => {
  const post = (body, options = {}) => gateway.call('POST', '/v1/moderate', body, { role: 'server', ...options });

  test('takes one message or a batch', async () => {
    expect((await post({ text: 'darn' })).body).toMatchObject({
      action: 'mask',
      text: '****',
      hits: [{ term: 'darn' }],
      revision,
    });
    expect((await post({ messages: [{ text: 'scam' }, { text: 'hi', messageId: 'x' }] })).body).toMatchObject({
      verdicts: [{ action: 'block' }, { messageId: 'x', action: 'allow', text: 'hi', hits: [] }],
    });
    expect((await post({ messages: [] })).body).toEqual({ verdicts: [] });
    expect((await post({ messages: Array(1000).fill({ text: '好'.repeat(2000) }) })).body.verdicts).toHaveLength(1000);
  });

  test.each([
    ['no body', undefined, 400, 'JSON object'],
    ['broken JSON', '{', 400, 'JSON'],
    ['a wrong message in a batch', { messages: [{ text: '' }, { text: 1 }] }, 400, 'messages[1]: "text"'],
    ['a long batch', { messages: Array(1001).fill({ text: '' }) }, 413, 'HUSHGATE_MAX_BATCH_MESSAGES'],
    ['long text', { text: 'x'.repeat(10_001) }, 413, 'HUSHGATE_MAX_TEXT_LENGTH'],
  ])('refuses %s', async (_name, body, status, named) => {
    const answer = await post(body, { headers: body ? { 'content-type': 'application/json' } : {} });
    expect(answer).toMatchObject({
      status,
      body: { error: { code: status === 400 ? 'bad_request' : 'too_large', message: expect.stringContaining(named) } },
    });
  });
});

test('POST /v1/check gives the result and makes no case', async () => {
  const check = async (text) => (await gateway.call('POST', '/v1/check', { text }, { role: 'moderator' })).body;
  const texts = async () => JSON.stringify((await gateway.call('GET', '/v1/cases?limit=100')).body);
  expect(await check('hello')).toEqual({ action: 'allow', text: 'hello', hits: [], revision });
  expect(await check('wire me, only checked')).toMatchObject({ action: 'hold', hits: [{ term: 'wire me' }] });
  expect(await check('x'.repeat(10_001))).toMatchObject({ error: { code: 'too_large' } });
  await gateway.call('POST', '/v1/moderate', { text: 'wire me, moderated' });
  await expect.poll(texts).toContain('moderated');
  expect(await texts()).not.toContain('only checked');
});

test('the log, at its most talkative, holds no token and no message', async () => {
  const token = await tokenFor('server');
  await gateway.call('POST', '/v1/moderate', { text: 'darn private words' }, { token });
  await gateway.call('POST', '/v1/moderate', '{"text": private words', {
    token,
    headers: { 'content-type': 'application/json' },
  });
  await gateway.call('GET', `/v1/status?token=${token}`, undefined, { token });
  await expect.poll(() => gateway.logs.some(({ route }) => route === 'GET /v1/status')).toBe(true);
  expect(gateway.output()).not.toMatch(/private words|darn|eyJ/);
});

import { SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { derivePlayerSecret, ROLES } from '../../gateway/access/tokens.ts';
import { connectSocketIo, connectWs, TRANSPORTS } from '../harness/clients.ts';
import { runCommand, SECRET, startGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

const NEW_SECRET = 'the secret that a rotation brings in, 0123456789';

let redis;
let gateway;
/** On the same Redis, half-way through a rotation, behind a proxy, for one site's pages. */
let strict;
beforeAll(async () => {
  redis = await startRedis();
  [gateway, strict] = await Promise.all([
    startGateway({ redisUrl: redis.url }),
    startGateway({
      redisUrl: redis.url,
      secret: NEW_SECRET,
      extraSecret: SECRET,
      allowedOrigins: 'https://*.game.example',
      trustedProxies: '127.0.0.0/8',
      authTimeout: '2s',
      logLevel: 'debug',
    }),
  ]);
});
afterAll(async () => {
  await Promise.all([gateway?.stop(), strict?.stop()]);
  await redis?.stop();
});

const inAnHour = () => Math.floor(Date.now() / 1000) + 3600;
const sign = (claims, secret = SECRET, alg = 'HS256') =>
  new SignJWT({ sub: 'someone', role: 'ops', exp: inAnHour(), ...claims })
    .setProtectedHeader({ alg })
    .sign(Buffer.from(secret));
const statusWith = async (token, at = gateway) =>
  (await at.call('POST', '/v1/moderate', { text: '' }, { token })).status;

describe.each(TRANSPORTS)('frames over $transport', ({ connect }) => {
  const FRAMES = [
    [{ type: 'moderate', text: 'hi' }, ['server', 'ops']],
    [{ type: 'publish', room: 'a', text: 'hi' }, ['player', 'server', 'ops']],
    [{ type: 'join', room: 'b' }, ['player', 'server', 'ops']],
    [{ type: 'leave', room: 'b' }, ['player', 'server', 'ops']],
    [{ type: 'subscribe', topic: 'decisions' }, ['server', 'ops']],
    [{ type: 'ping' }, ROLES],
  ];

  test.each(ROLES)('a %s may send its own and no others', async (role) => {
    const client = await connect(gateway, await tokenFor(role));
    onTestFinished(client.close);
    for (const [frame, allowed] of FRAMES) {
      expect((await client.request(frame)).code, frame.type).toBe(allowed.includes(role) ? undefined : 'forbidden');
    }
  });

  test('no token may send none', async () => {
    if (connect !== connectWs)
      return expect(connect(gateway)).rejects.toMatchObject({ data: { code: 'unauthorized' } });
    const client = await connect(gateway);
    onTestFinished(client.close);
    for (const [frame] of FRAMES) expect((await client.request(frame)).code, frame.type).toBe('unauthorized');
  });

  test('a connection ends when its token expires', async () => {
    const client = await connect(gateway, await tokenFor('server', {}, 2500));
    expect(await client.closed).toEqual({ code: 4000, reason: 'token_expired' });
  });

  test('a connection ends when its token is revoked through another gateway, and cannot come back', async () => {
    const [token, other] = [await tokenFor('server'), await tokenFor('server')];
    const client = await connect(strict, token);
    expect(await gateway.command(['revoke'], token)).toMatchObject({ code: 0 });
    expect(await client.closed).toEqual({ code: 4501, reason: 'token_revoked' });
    await expect(connect(strict, token)).rejects.toThrow(/401|revoked/);
    expect([await statusWith(token, strict), await statusWith(other, strict)]).toEqual([401, 200]);
  });
});

test('a token signed by hand is accepted', async () => {
  expect(await statusWith(await sign({}))).toBe(200);
});

test.each([
  ['that has expired', () => sign({ exp: 1 })],
  ['that never expires', () => sign({ exp: undefined })],
  ['that is not valid yet', () => sign({ nbf: inAnHour() })],
  ['signed with another secret', () => sign({}, NEW_SECRET)],
  ['signed with another algorithm', () => sign({}, SECRET, 'HS512')],
  ['with "alg: none"', () => new UnsecuredJWT({ sub: 'someone', role: 'ops', exp: inAnHour() }).encode()],
  ['of an unknown role', () => sign({ role: 'admin' })],
  ['with a line break in its name', () => sign({ sub: 'a\nb' })],
  ...['server', 'moderator', 'ops'].map((role) => [
    `of the player secret that claims ${role}`,
    () => sign({ role }, derivePlayerSecret(SECRET)),
  ]),
  ['that is no JWT', () => 'let-me-in'],
])('a token %s opens no door', async (_name, make) => {
  const token = await make();
  expect(await statusWith(token)).toBe(401);
  await expect(connectWs(gateway, token)).rejects.toThrow('401');
  await expect(connectSocketIo(gateway, token)).rejects.toMatchObject({ data: { code: 'unauthorized' } });
  const client = await connectWs(gateway);
  expect(await client.request({ type: 'auth', token })).toMatchObject({ code: 'unauthorized' });
  expect(await client.closed).toMatchObject({ code: 4500 });
});

test('a token in a URL counts for nothing', async () => {
  const token = await tokenFor('ops');
  expect((await gateway.call('GET', `/v1/status?token=${token}`, undefined, { token: null })).status).toBe(401);
  const client = await connectWs({ wsUrl: `${gateway.wsUrl}?token=${token}` });
  onTestFinished(client.close);
  expect(await client.request({ type: 'ping' })).toMatchObject({ code: 'unauthorized' });
});

test('a connection that never authenticates is closed', async () => {
  expect(await (await connectWs(strict)).closed).toEqual({ code: 4001, reason: 'auth_timeout' });
});

test('a chat back end signs players with the printed player secret', async () => {
  const { stdout } = await runCommand(['player-secret']);
  const player = await connectWs(gateway, await sign({ role: 'player', rooms: ['a'] }, stdout.trim()));
  onTestFinished(player.close);
  expect(await player.request({ type: 'join', room: 'a' })).toEqual({ type: 'ok' });
});

test('during a rotation, tokens of the old secret and of the new are accepted', async () => {
  for (const secret of [SECRET, NEW_SECRET]) {
    expect(await statusWith(await sign({}, secret), strict)).toBe(200);
    expect(await statusWith(await sign({ role: 'player' }, derivePlayerSecret(secret)), strict)).toBe(403);
  }
});

test('revoking a bearer ends its tokens so far, and not those issued later', async () => {
  const before = await tokenFor('server', { sub: 'leaked' });
  expect(await gateway.command(['revoke', '--sub', 'leaked'])).toMatchObject({ code: 0 });
  expect(await statusWith(before)).toBe(401);
  await expect.poll(async () => statusWith(await tokenFor('server', { sub: 'leaked' }))).toBe(200);
  expect(await statusWith(before)).toBe(401);
});

test.each([
  ['https://eu.game.example', true],
  ['https://game.example.org', false],
  ['null', false],
])('a page of %s may connect: %s', async (origin, allowed) => {
  const token = await tokenFor('player');
  const attempts = await Promise.allSettled([
    connectWs(strict, token, { origin }),
    ...['websocket', 'polling'].map((name) =>
      connectSocketIo(strict, token, { transports: [name], extraHeaders: { origin } }),
    ),
  ]);
  for (const { value } of attempts) value?.close();
  expect(attempts.map(({ status }) => status === 'fulfilled')).toEqual([allowed, allowed, allowed]);
});

test("a trusted proxy's word on the caller's address is taken", async () => {
  await strict.call('GET', '/v1/status', undefined, { token: null, headers: { 'x-forwarded-for': '192.0.2.7' } });
  await expect.poll(() => strict.logs.map(({ ip }) => ip)).toContain('192.0.2.7');
});

test('a room whose name looks like a pattern or a key is one room like any other', async () => {
  const rooms = ['*', 'a', 'a*', '{hushgate}:review:meta', '../a', 'a b', '__proto__'];
  const [sender, ...members] = await Promise.all(
    [gateway, ...rooms.map(() => strict)].map(async (at) => connectWs(at, await tokenFor('server'))),
  );
  for (const client of [sender, ...members]) onTestFinished(client.close);
  for (const [index, room] of rooms.entries()) await members[index].request({ type: 'join', room });
  for (const text of ['first', 'last']) for (const room of rooms) await sender.request({ type: 'publish', room, text });
  await expect
    .poll(() => members.map(({ pushes }) => pushes.map(({ room, text }) => `${room} ${text}`)))
    .toEqual(rooms.map((room) => [`${room} first`, `${room} last`]));
});

describe('a token whose "iat" is ahead', () => {
  const revoke = (sub) => gateway.call('POST', '/v1/revocations', { sub });

  test.each([
    ['by 30 seconds', () => Date.now() / 1000 + 30],
    ['by a year', () => Date.now() / 1000 + 365 * 86_400],
    ['because it is in milliseconds', () => Date.now()],
  ])('%s works until its bearer is revoked, whether or not it was used before', async (sub, iat) => {
    const [used, unused] = await Promise.all(['a', 'b'].map((jti) => sign({ sub, jti, iat: iat() })));
    const client = await connectWs(gateway, used);
    expect(await statusWith(used)).toBe(200);
    await revoke(sub);
    expect([await statusWith(used), await statusWith(unused)]).toEqual([401, 401]);
    expect(await client.closed).toMatchObject({ reason: 'token_revoked' });
    await expect.poll(async () => statusWith(await sign({ sub, iat: Math.floor(Date.now() / 1000) }))).toBe(200);
  });

  test('stays revoked after that time has passed, also on a gateway that never saw it early', async () => {
    const iat = Date.now() / 1000 + 2;
    const token = await sign({ sub: 'hasty', iat });
    await statusWith(token, strict);
    await revoke('hasty');
    await expect.poll(() => Date.now()).toBeGreaterThan(iat * 1000);
    await expect.poll(() => statusWith(token)).toBe(401);
  });

  test('is told to check the clock', async () => {
    await revoke('fast clock');
    const token = await sign({ sub: 'fast clock', iat: Date.now() / 1000 + 200 });
    expect((await gateway.call('GET', '/v1/status', undefined, { token })).body.error.message).toMatch(/"iat".*clock/);
  });
});

test('revocations outlive a Redis that comes back empty, and a restart without one', async () => {
  const token = await tokenFor('server');
  await gateway.call('POST', '/v1/revocations', { token });
  await redis.restart({ empty: true });
  const newcomer = await startGateway({ redisUrl: redis.url });
  onTestFinished(newcomer.stop);
  await expect.poll(() => statusWith(token, newcomer)).toBe(401);

  await redis.stop();
  await gateway.kill();
  gateway = await gateway.startAgain();
  expect(await statusWith(token)).toBe(401);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

const POLICY = { extends: 'community', strikes: false };
const MENTIONS = '@a @b @c @d @e @f @g @h';
const eventually = (read) => expect.poll(read, { timeout: 20_000 });

let redis;
let first;
let second;
beforeAll(async () => {
  redis = await startRedis();
  [first, second] = await Promise.all([1, 2].map(() => startGateway({ redisUrl: redis.url })));
  await first.push('chat', { rules: ['idiot'] });
});
afterAll(async () => {
  await Promise.all([first?.kill(), second?.kill()]);
  await redis?.stop();
});

const moderate = async (gateway, message) => (await gateway.call('POST', '/v1/moderate', message)).body;
const casesIn = async (room) => (await first.call('GET', `/v1/cases?room=${room}`)).body.cases;
const setPolicy = (policy, options?) => first.call('PUT', '/v1/policy?wait=true', policy, options);
const burst = (count, fields) => ({
  messages: Array.from({ length: count }, (_, index) => ({ text: `${index}`, ...fields })),
});

describe('with no policy', () => {
  test('verdicts are as they always were', async () => {
    const { verdicts } = await moderate(first, burst(50, { user: 'ann', room: 'before', joinedAt: 'last year' }));
    expect(Object.keys(verdicts[49])).toEqual(['messageId', 'action', 'text', 'hits', 'revision']);
    expect(verdicts[49].action).toBe('allow');
    expect((await first.call('GET', '/v1/policy')).status).toBe(404);
  });

  test('a preview shows what one would have done, without names', async () => {
    const { body } = await first.call('POST', '/v1/policy/preview', POLICY);
    expect(body).toMatchObject({ messages: 50, stopped: 40, cases: 1, changed: ['extends', 'strikes'] });
    const examples = [{ text: '10', room: 'before', at: expect.any(Number), action: 'block' }];
    expect(body.checks[0]).toEqual({ check: 'flood', fired: 40, stopped: 40, senders: 1, examples });
    expect((await first.call('GET', '/v1/policy')).status).toBe(404);
  });

  test('a moderator can lock and slow their own rooms, on every gateway', async () => {
    const token = await tokenFor('moderator', { limitedTo: ['eu-*'] });
    const call = (method, path, body?) => first.call(method, path, body, { token });
    expect((await call('PUT', '/v1/rooms/us-1/lock', { duration: '1m' })).status).toBe(403);
    expect((await call('PUT', '/v1/rooms/eu-1/lock', { duration: 'soon' })).status).toBe(400);
    await first.call('PUT', '/v1/rooms/us-1/lock', { duration: 300 });
    await call('PUT', '/v1/rooms/eu-1/lock', { duration: '1m' });
    await call('PUT', '/v1/rooms/eu-2/slow', { duration: '1m', interval: '30s' });
    expect((await call('GET', '/v1/restrictions')).body.restrictions.map(({ room }) => room)).toEqual(['eu-1', 'eu-2']);

    const say = (gateway, room, fields?) => moderate(gateway, { text: 'hi', user: 'bob', room, ...fields });
    expect([(await say(first, 'eu-2')).checks, (await say(first, 'eu-2')).checks]).toEqual([[], ['slow']]);
    await eventually(() => say(second, 'eu-1')).toMatchObject({ action: 'block', checks: ['lockdown'] });
    expect((await say(second, 'eu-1', { joinedAt: 1 })).action).toBe('allow');
    await eventually(async () => (await say(second, 'us-1')).action).toBe('allow');

    for (const path of ['eu-1/lock', 'eu-2/slow']) expect((await call('DELETE', `/v1/rooms/${path}`)).status).toBe(204);
    await eventually(async () => (await say(second, 'eu-1')).checks).toBeUndefined();
  });
});

describe('with a policy', () => {
  let revision;
  beforeAll(async () => {
    const { body } = await setPolicy(POLICY);
    expect(body).toMatchObject({ live: true, gateways: 2 });
    revision = body.revision;
  });

  test('a wrong one changes nothing, and nor does the same one', async () => {
    const { status, body } = await setPolicy({ flood: { messages: 'many' } });
    expect([status, body.error.message]).toEqual([400, expect.stringContaining('policy.flood.messages: must be')]);
    expect((await setPolicy({}, { headers: { 'if-match': '"1"' } })).status).toBe(412);
    expect((await setPolicy(POLICY)).body).toMatchObject({ revision, changed: [] });
    const stored = await second.call('GET', '/v1/policy');
    expect([stored.body, stored.headers.get('etag')]).toEqual([POLICY, `"${revision}"`]);
  });

  test('a flood makes one case, a hit in it makes its own, and the metrics count it', async () => {
    const { messages } = burst(40, { user: 'flooder', room: 'flood' });
    const { verdicts } = await moderate(second, { messages: [...messages, { ...messages[0], text: 'idiot' }] });
    expect(verdicts[9]).toMatchObject({ action: 'allow', checks: [] });
    expect(verdicts[10]).toMatchObject({ action: 'block', checks: ['flood'], retryAfterMs: 8000 });
    await eventually(async () => (await casesIn('flood')).map(({ text }) => text).sort()).toEqual(['10', 'idiot']);
    expect((await casesIn('flood')).find(({ text }) => text === '10')).toMatchObject({
      action: 'block',
      checks: ['flood'],
      hits: [],
      severity: 2,
    });
    expect((await second.call('GET', '/metrics')).body).toContain('hushgate_checks_total{check="flood"} 31');
  });

  test.each([
    ['ws', connectWs],
    ['Socket.IO', connectSocketIo],
  ])('over %s, the token says who is a newcomer, and a split word is masked', async (room, connect) => {
    const player = await connect(first, await tokenFor('player', { sub: room, joinedAt: Date.now() }));
    await player.request({ type: 'join', room });
    const publish = (text, fields?) => player.request({ type: 'publish', room, text, ...fields });
    expect(await publish('see example.com', { joinedAt: 1 })).toMatchObject({
      action: 'block',
      checks: ['links'],
      retryAfterMs: expect.any(Number),
    });
    await publish('id');
    expect(await publish('iot')).toMatchObject({ text: '***', checks: ['split'] });
    expect([(await player.nextPush()).text, (await player.nextPush()).text]).toEqual(['id', '***']);
    await eventually(() => casesIn(room)).toMatchObject([{ pieces: ['id', 'iot'], hits: [{ term: 'idiot' }] }]);
    player.close();
  });

  test('Centrifugo and OpenAI callers are told', async () => {
    const hook = { user: 'cara', channel: 'c', data: { text: 'see example.com' }, meta: { joinedAt: Date.now() } };
    const { error } = (await first.call('POST', '/v1/hooks/centrifugo', hook)).body;
    expect(error).toEqual({ code: 1000, message: expect.stringMatching(/blocked \(links\); try again in 3\d+ s/) });
    const [result] = (await first.call('POST', '/v1/moderations', { input: MENTIONS })).body.results;
    expect(result).toMatchObject({ flagged: true, hushgate: { checks: ['mentions'] } });
  });

  test('a run of flooding does not swallow the case of a split word', async () => {
    const { messages } = burst(15, { user: 'speller', room: 'spelled' });
    const pieces = ['id', 'iot'].map((text) => ({ ...messages[0], text }));
    const { verdicts } = await moderate(first, { messages: [...messages, ...pieces] });
    expect(verdicts.at(-1).checks).toEqual(['flood', 'split']);
    await eventually(async () => (await casesIn('spelled')).map(({ text }) => text).sort()).toEqual(['10', 'iot']);
  });

  test('a wrong joinedAt is refused', async () => {
    expect((await moderate(first, { text: 'hi', joinedAt: 'today' })).error.message).toContain('"joinedAt" must be');
  });

  test('a raid over two gateways is seen as one, and its first messages get cases too', async () => {
    const raid = (gateway, user) =>
      moderate(gateway, { text: `free skins at gift.example.com ${user}`, user, room: 'raid' });
    // Neither gateway sees five senders by itself.
    for (const user of ['r1', 'r2', 'r3']) expect((await raid(first, user)).action).toBe('allow');
    for (const user of ['r4', 'r5']) await raid(second, user);
    await eventually(async () => (await casesIn('raid')).map(({ user }) => user).sort()).toEqual([
      'r1',
      'r2',
      'r3',
      'r4',
      'r5',
    ]);
    for (const gateway of [first, second])
      expect(await raid(gateway, 'r6')).toMatchObject({ action: 'hold', checks: ['raid'] });
  });

  test('the commands push, list, roll back and delete', async () => {
    const run = async (...args) => (await first.command(['policy', ...args])).stdout;
    const file = join(temporaryFolder(), 'policy.json');
    writeFileSync(file, '\ufeff{\r\n  // Our rules.\r\n  "extends": "community", "mentions": false,\r\n}');
    expect(await run('push', file)).toContain('live on 2 gateways');
    expect((await moderate(second, { text: MENTIONS })).action).toBe('allow');
    await run('rollback', `${revision}`);
    expect((await moderate(second, { text: MENTIONS })).action).toBe('block');
    expect(await run('history')).toMatch(new RegExp(`rollback to ${revision} +community +strikes, mentions`));
    await run('delete');
    expect(await moderate(second, { text: MENTIONS })).not.toHaveProperty('checks');
    expect(await run('use', 'children')).toContain('hushgate dict use spam');
  });
});

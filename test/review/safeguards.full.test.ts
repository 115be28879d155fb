/** Huge cases, masks that must stay, erasure, a Redis that fills up, and background work that fails. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { KEYS } from '../../shared/queue/keys.ts';
import { tokenFor } from '../harness/gateway.ts';
import { connect, moderate, moderator, numbered, ownFleet, pushesOf, shipped, textsOf } from './fleet.ts';
import { incidentModerator, publish, raidOf, sentence } from './incidents.ts';

const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));
const warningsOf = async (gateway) => (await gateway.call('GET', '/v1/status')).body.warnings.join('\n');
const metricsOf = async (gateway) => (await gateway.call('GET', '/metrics')).body;

/** Returns the longest time that a clean message took while `work` ran. */
async function longestWaitDuring(gateway, work) {
  const client = await connect(gateway);
  let [longest, done] = [0, false];
  const finished = work().finally(() => {
    done = true;
  });
  while (!done) {
    const start = performance.now();
    await client.request({ type: 'moderate', text: 'hello' });
    longest = Math.max(longest, performance.now() - start);
    await sleep(2);
  }
  await finished;
  return longest;
}

test.each(['this version', 'version 0.1'])('cases with 10,000 hits from %s do not stall chat', async (version) => {
  const { gateways, redis, queue } = await ownFleet();
  const [gateway] = gateways;
  const mia = moderator(gateway);
  await gateway.push('one', { rules: ['操'] });
  const text = '操'.repeat(10_000);
  let hits;
  for (let count = 0; count < 40; count++) [{ hits }] = await moderate(gateway, [text], { user: 'ann' });
  await shipped(gateway);
  expect(hits).toHaveLength(10_000);
  for (const { id, data } of await queue.getPrioritized()) {
    expect(bytesOf(data)).toBeLessThan(50_000);
    if (version === 'this version') continue;
    const old = JSON.stringify({ ...data, hits, totalHits: undefined });
    await redis.hset(queue.toKey(id), 'data', old, 'extra', '{"published":false,"context":[]}');
    const entry = { ...JSON.parse(old), type: 'decision', decision: 'confirm', by: 'old', source: 'bulk', caseId: id };
    await redis.xadd(
      '{hushgate}:cases:1:log',
      '*',
      'v1',
      JSON.stringify({ ...entry, severity: 2, published: false, sentAt: 1 }),
    );
  }

  const longest = await longestWaitDuring(gateway, async () => {
    const page = await mia.get('/v1/cases', { limit: 200 });
    expect(bytesOf(page)).toBeLessThan(1_500_000);
    expect([page.cases[0].hits.length, page.cases[0].totalHits]).toEqual([50, 10_000]);
    expect(await mia.list()).toHaveLength(40);
    expect((await mia.call('POST', '/v1/cases/decisions', { user: 'ann', decision: 'remove' })).body.decided).toBe(40);
    expect(bytesOf(await mia.get('/v1/audit', { limit: 200 }))).toBeLessThan(1_500_000);
    const server = await connect(gateway);
    await server.request({ type: 'subscribe', topic: 'decisions', after: '0' });
    await expect.poll(() => server.pushes.length).toBe(version === 'this version' ? 40 : 80);
    expect(Math.max(...server.pushes.map(bytesOf))).toBeLessThan(50_000);
  });
  expect(longest).toBeLessThan(1000);
});

test('only a hit that was judged loses its mask, in the room and for a chat server', async () => {
  const [gateway] = (await ownFleet({ holdTimeout: '2s', holdFallback: 'deliver' })).gateways;
  await gateway.push('more', { rules: [{ term: 'lure', action: 'hold', review: false }] });
  const [mia, member] = [moderator(gateway), await connect(gateway, 'lobby')];
  await member.request({ type: 'subscribe', topic: 'decisions' });
  const publish = (user, text) => member.request({ type: 'publish', room: 'lobby', user, text });
  await publish('ann', 'quiet darn');
  await mia.decide(await mia.claim({ user: 'ann' }), 'dismiss');
  await publish('bo', 'quiet lure');
  await mia.decide(await mia.claim({ user: 'bo' }), 'dismiss');
  await publish('cy', 'vile scam');
  await expect.poll(() => mia.list({ state: 'decided' })).toHaveLength(3);
  expect((await pushesOf(gateway, member)).map(({ type, text, typedText }) => [type, text, typedText])).toEqual([
    ['message', '***** ****', undefined],
    ['restore', '***** darn', undefined],
    ['decision', '***** darn', 'quiet darn'],
    ['message', '***** lure', undefined],
    ['decision', '***** lure', 'quiet lure'],
    ['message', '**** scam', undefined],
    ['decision', '**** scam', 'vile scam'],
  ]);
  expect((await gateway.call('GET', '/v1/audit/export?format=csv')).body).toContain('vile scam');
});

test("the masks that nobody judged stay in a policy's cases, and so do the policy's own", async () => {
  const [gateway] = (await ownFleet({ holdTimeout: '2s', holdFallback: 'deliver', maskChar: '#' })).gateways;
  const links = { action: 'mask', contacts: true };
  const rooms = [
    { match: 'raid', links: false, raid: true },
    { match: 'reviewed', links: { ...links, review: true } },
  ];
  expect((await gateway.call('PUT', '/v1/policy?wait=true', { links, rooms })).status).toBe(200);
  const mia = moderator(gateway);
  const shownAfter = async (room, messages, isDismissed = true) => {
    const member = await connect(gateway, room);
    await publish(
      gateway,
      messages.map((text, index) => ({ room, user: `${room}-${index}`, text })),
    );
    await expect
      .poll(async () => {
        if (isDismissed) await mia.call('POST', '/v1/cases/decisions', { filter: { room }, decision: 'dismiss' });
        return mia.list({ room, state: 'decided' });
      })
      .toHaveLength(messages.length);
    return textsOf(await pushesOf(gateway, member));
  };
  const advert = 'quiet now, free skins for everyone at gift.example.com';
  // The first four are delivered and then restored, and the last two are held and then delivered.
  expect(await shownAfter('raid', Array(6).fill(advert))).toEqual(Array(10).fill(advert.replace('quiet', '#####')));
  expect(await shownAfter('masked', ['darn, see example.com'])).toEqual([
    '####, see ###########',
    'darn, see ###########',
  ]);
  expect((await shownAfter('reviewed', ['quiet, see example.com']))[1]).toBe('#####, see example.com');
  expect(await shownAfter('held', ['scam, call 415 555 0134'], false)).toEqual([
    expect.stringMatching(/^scam, call [# ]+$/),
  ]);
});

test('the text of a forgotten message, a report or an appeal is masked before anything can show it', async () => {
  const [gateway] = (await ownFleet({ rememberedMessages: 1 })).gateways;
  const [mia, member] = [incidentModerator(gateway), await connect(gateway, 'lobby')];
  const texts = ['be quiet', 'you darn fool', 'meh'];
  await publish(
    gateway,
    texts.map((text) => ({ room: 'lobby', user: 'ann', text })),
  );
  const shown = (await mia.list()).find(({ text }) => text === 'meh');
  await mia.post('/v1/cases/decisions', { text: texts[1], decision: 'confirm' });
  for (const [index, text] of ['be *****', 'you **** fool'].entries()) {
    const { caseId } = await mia.post(`/v1/cases/${shown.id}/context`, { index });
    await mia.undo(await mia.post('/v1/cases/decisions', { ids: [caseId], decision: 'remove' }));
    expect((await pushesOf(gateway, member)).at(-1)).toMatchObject({ type: 'restore', text });
  }

  await gateway.call('PUT', '/v1/sanctions/bo', { kind: 'ban', duration: '1h' });
  for (const [path, fields] of [
    ['/v1/reports', { reporter: 'ann', room: 'lobby', messageId: 'unknown' }],
    ['/v1/appeals', {}],
  ]) {
    const { body } = await gateway.call('POST', path, { ...fields, user: 'bo', text: 'so vile' }, { role: 'server' });
    expect((await mia.list()).find(({ id }) => id === body.caseId)).toMatchObject({ masked: 'so ****' });
  }
});

test.each(['the queue', 'Redis'])('a wave can be claimed, decided and undone when %s is full', async (what) => {
  const { gateways, redis } = await ownFleet(what === 'Redis' ? {} : { maxWaitingCases: 6 });
  const [gateway, line] = [gateways[0], `${sentence()} example.com/win`];
  const mia = incidentModerator(gateway);
  await publish(gateway, [...raidOf(line, 2, 'lobby'), ...raidOf(`darn ${line}`, 6, 'lobby')]);
  if (what === 'Redis') await redis.config('SET', 'maxmemory', '1');
  const claim = await mia.post('/v1/incidents/claim');
  const { id, cases } = claim.incident;
  expect(cases).toBe(6);
  expect(await redis.hget(KEYS.incident + id, 'gatheredAt')).toBeNull();
  const answer = await mia.resolve(claim, 'remove', { sanction: { kind: 'ban', duration: '1h' } });
  expect((await mia.undo(answer)).body).toEqual({ reopened: 6, lifted: 6 });

  // The copies are gathered once there is room for them.
  await redis.config('SET', 'maxmemory', '0');
  const ids = (await mia.list()).slice(0, 2).map((each) => each.id);
  await mia.post('/v1/cases/decisions', { ids, decision: 'remove' });
  expect((await mia.claimIn('lobby')).incident.cases).toBe(6);
});

test('an undo that was cut short is finished while Redis is full', async () => {
  const { gateways, redis } = await ownFleet();
  const mia = incidentModerator(gateways[0]);
  await publish(gateways[0], [{ user: 'ann', room: 'lobby', text: 'darn' }]);
  const { undo } = await mia.post('/v1/cases/decisions', { user: 'ann', decision: 'remove' });
  await mia.undo({ undo });
  // This is what a gateway leaves if it dies after it has reopened the cases.
  await redis
    .multi()
    .hset(KEYS.operation + undo, 'state', 'undoing', 'plan', '{"by":"mia"}')
    .zadd(KEYS.unfinished, Date.now() + 1000, undo)
    .exec();
  await redis.config('SET', 'maxmemory', '1');
  await expect.poll(() => redis.hget(KEYS.operation + undo, 'state')).toBe('undone');
});

test("an erasure reaches every gateway's previews", async () => {
  const [a, b] = (await ownFleet({}, { size: 2 })).gateways;
  await moderate(b, [
    { user: 'ann', text: 'my secret' },
    { user: 'bo', text: 'no secret' },
  ]);
  const preview = async () =>
    JSON.stringify((await b.call('POST', '/v1/dictionaries/new/preview', { rules: ['secret'] })).body);
  expect(await preview()).toContain('my secret');
  await a.call('DELETE', '/v1/users/ann');
  await expect.poll(preview).not.toContain('my secret');
  expect(await preview()).toContain('no secret');
});

test('shipping stops before Redis is full, with a warning, and goes on after old cases are pruned', async () => {
  const { gateways, redis, queue } = await ownFleet({}, { redisArgs: ['--maxmemory', '12mb'] });
  const [gateway] = gateways;
  const mia = moderator(gateway);
  await moderate(gateway, ['scam', 'vile']);
  await shipped(gateway);
  for (let batch = 0; batch < 10; batch++) await moderate(gateway, numbered(`darn ${'x'.repeat(400)} ${batch}`, 600));
  await expect.poll(() => warningsOf(gateway)).toMatch(/cannot ship hits.*hushgate review prune/);
  // In so small a Redis, one batch and its buffers are a tenth of the limit, so the share that is used varies widely.
  const used = Number(/used_memory:(\d+)/.exec(await redis.info('memory'))[1]);
  await redis.config('SET', 'maxmemory', Math.round(used / 0.69));
  await expect.poll(() => warningsOf(gateway)).toMatch(/Redis uses \d+% of its maxmemory/);
  await redis.config('SET', 'maxmemory', '12mb');
  expect(Number(/^hushgate_redis_memory_ratio (\S+)/m.exec(await metricsOf(gateway))[1])).toBeLessThan(0.85);
  expect((await gateway.call('PUT', '/v1/dictionaries/more', { rules: ['heck'] })).status).toBe(200);

  const prune = ['review', 'prune', '--older-than', '1ms', '--max-severity', '2'];
  expect((await gateway.command(prune)).stderr).toContain('--yes');
  let deleted = 0;
  while (deleted < 6000) deleted += JSON.parse((await gateway.command([...prune, '--yes', '--json'])).stdout).waiting;
  expect([deleted, textsOf(await mia.list()), await queue.getPrioritizedCount()]).toEqual([6000, ['scam', 'vile'], 2]);
  await expect.poll(() => warningsOf(gateway)).toBe('');
  expect((await mia.get('/v1/audit')).entries[0]).toMatchObject({ type: 'prune' });

  // Even when something else has filled Redis, the controls work.
  await redis.config('SET', 'maxmemory', '1');
  const token = await tokenFor('moderator', { sub: 'former' });
  expect((await mia.call('PUT', '/v1/sanctions/ann', { kind: 'ban', duration: '1h' })).status).toBe(200);
  expect((await gateway.call('POST', '/v1/revocations', { sub: 'former' })).status).toBe(200);
  expect((await gateway.call('GET', '/v1/cases', undefined, { token })).status).toBe(401);
  expect((await mia.call('POST', '/v1/cases/decisions', { text: 'vile', decision: 'remove' })).body.decided).toBe(1);
  const heartbeat = async () => (await redis.hvals((await redis.keys('*gateways*'))[0]))[0];
  await expect.poll(heartbeat).toContain('of its maxmemory');
  expect((await gateway.call('POST', '/v1/cases/prune', { olderThan: 1 })).body).toEqual({ waiting: 0, decided: 1 });
});

test.each([
  ['xrange', 'read the audit log'],
  ['xtrim', 'sweep the review queue'],
  ['publish', 'publish room messages to other gateways'],
  ['get', 'refresh the revoked tokens'],
])('without %s, the log, status and metrics say that the gateway cannot %s', async (command, task) => {
  const { gateways, redis } = await ownFleet();
  const [gateway] = gateways;
  await redis.acl('SETUSER', 'default', `-${command}`);
  await expect.poll(() => warningsOf(gateway)).toContain(`cannot ${task}: `);
  // The log comes through a pipe, so its line can arrive after the answer about the status.
  await expect
    .poll(() => gateway.logs)
    .toContainEqual(expect.objectContaining({ msg: `Cannot ${task}; trying again` }));
  expect(await metricsOf(gateway)).toContain(`hushgate_background_failing{task="${task}"} 1`);

  await moderator(gateway).call('PUT', '/v1/sanctions/ann', { kind: 'ban', duration: '1h' });
  expect(await moderate(gateway, ['hi'], { user: 'ann' })).toMatchObject([{ error: { kind: 'ban' } }]);

  await redis.acl('SETUSER', 'default', `+${command}`);
  await expect.poll(() => warningsOf(gateway)).toBe('');
});

test('a decision with "also" answers no error when it stands, and its other cases follow', async () => {
  const { gateways, redis } = await ownFleet();
  const mia = moderator(gateways[0]);
  await moderate(gateways[0], ['darn', 'darn', 'darn']);
  await shipped(gateways[0]);
  const claim = await mia.claim();
  await redis.acl('SETUSER', 'default', '-zscan');
  expect(await mia.decide(claim, 'remove', { also: 'text' })).toMatchObject({ status: 200, body: { decided: 1 } });
  await redis.acl('SETUSER', 'default', '+zscan');
  await expect.poll(() => mia.list({ state: 'decided' })).toHaveLength(3);
});

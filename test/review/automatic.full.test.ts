/** What happens with no moderator: timeouts, automatic mutes, retention and webhooks. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text as bodyOf } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { runCommand, temporaryFolder } from '../harness/gateway.ts';
import { connect, moderate, moderator, numbered, ownFleet, pushesOf, shipped, textsOf } from './fleet.ts';

test.each([
  { holdFallback: undefined, decision: 'confirm', delivered: [] },
  { holdFallback: 'deliver', decision: 'dismiss', delivered: ['scam'] },
])('a held message that nobody decides gets $decision, once', async ({ holdFallback, decision, delivered }) => {
  const { gateways } = await ownFleet({ holdTimeout: '300ms', holdFallback }, { size: 2 });
  const [mia, member] = [moderator(gateways[0]), await connect(gateways[1], 'lobby')];
  await moderate(gateways[0], ['darn']);
  await member.request({ type: 'publish', room: 'lobby', text: 'scam' });
  await expect
    .poll(() => mia.list({ state: 'decided' }))
    .toMatchObject([{ text: 'scam', outcome: { decision, source: 'timeout' } }]);
  expect(textsOf(await pushesOf(gateways[1], member))).toEqual(delivered);
  expect(textsOf(await mia.list())).toEqual(['darn']);
  expect((await mia.get('/v1/terms')).terms).toEqual([]);
});

test('hits on any gateway count towards an automatic mute; retries and old hits do not', async () => {
  const {
    gateways: [a, b],
    redis,
  } = await ownFleet({ autoMuteHits: 3, autoMuteWindow: '1h', autoMuteFor: '7m' }, { size: 2 });
  const mia = moderator(a);
  await redis.zadd('{hushgate}:cases:1:strikes:ann', Date.now() - 3_600_001, 'old');
  for (const gateway of [a, b]) {
    await moderate(gateway, [{ text: 'darn', messageId: 'retried' }, 'clean', { text: 'darn', user: 'bo' }], {
      user: 'ann',
    });
    await shipped(gateway);
  }
  await moderate(a, ['darn'], { user: 'ann' });
  await shipped(a);
  expect((await mia.get('/v1/sanctions')).total).toBe(0);

  await moderate(b, numbered('darn', 7), { user: 'ann' });
  const client = await connect(a);
  await expect
    .poll(() => client.request({ type: 'moderate', user: 'ann', text: 'hi' }))
    .toMatchObject({ code: 'muted' });
  const { entries } = await mia.get('/v1/audit');
  expect(entries).toMatchObject([{ type: 'sanction', user: 'ann', kind: 'mute', by: 'auto-mute' }]);
  expect(entries[0].until - entries[0].at).toBe(7 * 60_000);
});

test('past retention nothing is left of a decided case, while a waiting one stays', async () => {
  const {
    gateways: [gateway],
    redis,
  } = await ownFleet({ caseRetention: '200ms', auditRetention: '400ms' });
  const mia = moderator(gateway);
  const messages = numbered('scam', 450).map((text) => ({ text, messageId: text, user: 'ann', room: 'lobby' }));
  await moderate(gateway, [...messages, 'darn']);
  await shipped(gateway);
  expect((await mia.call('POST', '/v1/cases/decisions', { user: 'ann', decision: 'confirm' })).body.decided).toBe(450);
  await expect.poll(() => mia.get('/v1/audit')).toEqual({ entries: [], next: null });
  await expect.poll(() => redis.keys('{hushgate}:review:c*-*')).toHaveLength(1);
  expect((await redis.keys('{hushgate}:cases:*')).filter((key) => /:(ann|lobby|spam|held)$/.test(key))).toEqual([]);

  await moderate(gateway, messages);
  await shipped(gateway);
  expect(textsOf(await mia.list())).toEqual(['darn']);
});

test('a webhook is signed with every secret, tried until it is taken, and never redirected', async () => {
  const secrets = [1, 2].map((fill) => `whsec_${Buffer.alloc(32, fill).toString('base64')}`);
  const posts = [];
  const statuses = [500, 307, 204];
  const receiver = createServer(async (request, response) => {
    posts.push({ url: request.url, headers: request.headers, body: await bodyOf(request) });
    response.writeHead(statuses.shift() ?? 200, { location: '/elsewhere' }).end();
  }).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  onTestFinished(() => receiver.close().closeAllConnections());
  const webhookUrl = `http://127.0.0.1:${receiver.address().port}/hook`;
  const { gateways, redis } = await ownFleet(
    { webhookUrl, webhookSecret: secrets.join(), webhookBackoff: '20ms' },
    { size: 2 },
  );

  const mia = moderator(gateways[0]);
  await moderate(gateways[0], ['darn 该死']);
  await mia.decide(await mia.claim(), 'remove');
  await expect.poll(() => redis.keys('{hushgate}:webhooks:d*-*')).toEqual([]);
  expect(posts.map(({ url }) => url)).toEqual(['/hook', '/hook', '/hook']);
  expect(new Set(posts.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
  const [entry] = (await mia.get('/v1/audit')).entries;
  for (const secret of secrets) {
    expect(new Webhook(secret).verify(posts[2].body, posts[2].headers)).toEqual({
      type: 'case.decided',
      timestamp: new Date(entry.at).toISOString(),
      data: entry,
    });
  }
  expect(await gateways[0].stop()).toBe(0);

  const settings = {
    webhookUrl,
    redisUrl: `redis://127.0.0.1:${redis.options.port}`,
    port: 0,
    dataDir: temporaryFolder(),
  };
  expect((await runCommand(['serve'], { settings })).stderr).toMatch(
    /^hushgate: HUSHGATE_WEBHOOK_URL needs HUSHGATE_WEBHOOK_SECRET/,
  );
});

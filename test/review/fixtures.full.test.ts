/** What the first release stored. Every later one must open it; never write these files again. */
import { cpSync, readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { startGateway, temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { connect, DICTIONARY, moderate, moderator, shipped, textsOf } from './fleet.ts';

const FIXTURE = `${import.meta.dirname}/../fixtures/v1/review`;

async function open({ commands = [], redisUp = true }) {
  const server = await startRedis();
  onTestFinished(server.kill);
  const redis = new Redis(server.url);
  for (const [name, ...args] of commands) await redis.call(name, args);
  redis.disconnect();
  if (!redisUp) await server.stop();
  const dataDir = temporaryFolder();
  cpSync(`${FIXTURE}/data`, dataDir, { recursive: true });
  const gateway = await startGateway({
    redisUrl: server.url,
    dataDir,
    caseRetention: '36500d',
    auditRetention: '36500d',
  });
  onTestFinished(gateway.discard);
  return { server, gateway, mia: moderator(gateway) };
}

test('a version 1 data folder: its sanctions hold, and its journal is shipped', async () => {
  const { server, gateway, mia } = await open({ redisUp: false });
  const client = await connect(gateway);
  expect(await client.request({ type: 'moderate', user: 'ann', text: 'hi' })).toMatchObject({
    message: expect.stringContaining('banned'),
  });
  await server.start();
  await shipped(gateway);
  await expect
    .poll(async () => textsOf(await mia.list()))
    .toEqual(['no scam, honest', 'you vile thing', 'darn socks', 'meh']);
  expect((await mia.claim({ category: 'slur' })).case).toMatchObject({
    schema: 1,
    user: 'ann',
    masked: 'you **** thing',
    meta: { channel: 7 },
    published: true,
    context: [
      { user: 'bo', text: '早上好' },
      { user: 'ann', text: 'darn socks' },
    ],
  });
});

test('a version 1 Redis: its jobs, indexes, audit log, sanctions, proposals and counts', async () => {
  const commands = readFileSync(`${FIXTURE}/redis.jsonl`, 'utf8').trim().split('\n').map(JSON.parse);
  const { gateway, mia } = await open({ commands });
  await gateway.push('chat', DICTIONARY);
  // A retry of a message that the first release saw is still the same case.
  await moderate(gateway, [{ text: 'meh', user: 'bo', room: 'lobby', messageId: 'message-3-bo' }]);
  await shipped(gateway);
  expect(textsOf(await mia.list({ room: 'lobby', minSeverity: 1 }))).toEqual(['no scam, honest', 'meh']);
  expect(await mia.get('/v1/users/ann')).toMatchObject({
    counts: { open: 0, dismiss: 1, remove: 1 },
    sanctions: [{ kind: 'ban' }],
  });
  expect((await mia.get('/v1/audit')).entries).toMatchObject([
    { type: 'lift', user: 'bo' },
    { type: 'sanction', user: 'bo', kind: 'mute' },
    { type: 'decision', decision: 'dismiss', text: 'darn socks' },
    { type: 'sanction', user: 'ann', kind: 'ban' },
    { type: 'decision', decision: 'remove', by: 'mia', note: 'a slur', meta: { channel: 7 } },
  ]);
  expect((await mia.get('/v1/proposals')).proposals).toMatchObject([{ phrase: 'darn socks' }]);
  expect((await mia.get('/v1/terms')).terms).toEqual([
    { dictionary: 'chat', term: 'darn', hits: 1, dismissed: 1, upheld: 0 },
  ]);

  const member = await connect(gateway, 'lobby');
  await mia.decide(await mia.claim(), 'dismiss');
  expect(await member.nextPush()).toMatchObject({ type: 'message', user: 'cy', text: 'no scam, honest' });
  expect((await mia.call('POST', '/v1/cases/decisions', { text: 'MEH', decision: 'confirm' })).body.decided).toBe(1);
});

test('a version 2 copy of the sanctions holds without Redis, with its reasons', async () => {
  const server = await startRedis();
  await server.stop();
  const dataDir = temporaryFolder();
  cpSync(`${import.meta.dirname}/../fixtures/v2/review/data`, dataDir, { recursive: true });
  const gateway = await startGateway({ redisUrl: server.url, dataDir });
  onTestFinished(gateway.kill);
  const client = await connect(gateway);
  expect(await client.request({ type: 'moderate', user: 'ann', text: 'hi' })).toMatchObject({
    kind: 'ban',
    until: 4_900_000_000_000,
    reason: '广告',
  });
});

/** `test/fixtures/v1/gateway` was written by release 0.1.0: one token and one bearer revoked, and one step of statistics. */
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { startGateway, temporaryFolder } from '../harness/gateway.ts';
import { freePort, startRedis } from '../harness/redis.ts';

const fixture = (name) => new URL(`../fixtures/v1/gateway/${name}`, import.meta.url);
const read = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));

async function expectRevoked(settings) {
  const gateway = await startGateway(settings);
  onTestFinished(() => gateway.discard());
  const statusFor = async (token) => (await gateway.call('GET', '/v1/revocations', undefined, { token })).status;
  const { revoked, ofRevokedBearer, good } = read('tokens.json');
  expect(await Promise.all([revoked, ofRevokedBearer, good].map(statusFor))).toEqual([401, 401, 200]);
  return gateway;
}

test('the revocations of version 1 hold from the data folder, with Redis down', async () => {
  const dataDir = temporaryFolder();
  copyFileSync(fixture('revocations.json'), join(dataDir, 'revocations.json'));
  await expectRevoked({ dataDir, redisUrl: `redis://127.0.0.1:${await freePort()}` });
});

test('the revocations and statistics of version 1 are read from Redis', async () => {
  const server = await startRedis();
  const redis = new Redis(server.url);
  onTestFinished(() => {
    redis.disconnect();
    return server.stop();
  });
  // A sample is kept for an hour, so it is filed under the present.
  for (const [command, ...args] of read('redis.json'))
    await redis.call(command, ...(command === 'ZADD' ? args.with(1, Date.now() - 60_000) : args));

  const gateway = await expectRevoked({ redisUrl: server.url });
  expect((await gateway.call('GET', '/v1/stats')).body.samples[0]).toMatchObject({ messages: 2, hits: 1 });
});

import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { findRedisServer } from '../../gateway/embedded-redis/find.ts';
import { describeSystem } from '../../gateway/embedded-redis/system.ts';
import { versionFault } from '../../gateway/embedded-redis/version.ts';
import { connectRedis } from '../../gateway/redis/connect.ts';
import { loadConfig } from '../../shared/settings/config.ts';
import { temporaryFolder } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

function fakeServer(folder, name, version) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), `#!/bin/sh\necho "Redis server v=${version} bits=64"\n`, { mode: 0o755 });
}

test.each([
  ['5.0.14', 'standalone', false],
  ['6.0.16', 'sentinel', false],
  ['6.2.0', 'standalone', true],
  ['6.2.14', 'cluster', false],
  ['7.0.0', 'cluster', true],
  ['10.0.1', 'standalone', true],
])('Redis %s, %s, is new enough: %s', (version, topology, expected) => {
  expect(versionFault(version, topology) === undefined).toBe(expected);
});

test('a Redis that reports an old version stops the start', async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const relay = createServer((client) => {
    const server = connect(redis.port, '127.0.0.1');
    client.on('error', () => {}).pipe(server);
    server.on('error', () => {});
    server.on('data', (bytes) => client.write(`${bytes}`.replace(/redis_version:\d\.\d/, 'redis_version:6.0')));
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void relay.close());

  const config = loadConfig({ redisUrl: `redis://127.0.0.1:${relay.address().port}` }, {});
  await expect(connectRedis(config, pino({ level: 'silent' }))).rejects.toThrow(/is version 6\.0.*needs 6\.2 or later/);
});

test('an old server on PATH is passed over, and is named if there is no other', async () => {
  const env = { PATH: temporaryFolder(), XDG_CACHE_HOME: temporaryFolder() };
  fakeServer(env.PATH, 'redis-server', '6.0.16');
  await expect(findRedisServer({ env })).rejects.toThrow(/redis-server on PATH is version 6\.0\.16/);
  fakeServer(env.PATH, 'valkey-server', '8.0.1');
  expect(await findRedisServer({ env })).toMatchObject({ command: 'valkey-server' });
});

test.runIf(describeSystem().family.includes('debian'))('an old system package is refused', async () => {
  const env = { PATH: temporaryFolder(), XDG_CACHE_HOME: temporaryFolder() };
  const cache = join(env.XDG_CACHE_HOME, 'hushgate', `redis-${describeSystem().release}-${process.arch}`);
  fakeServer(join(cache, 'usr/bin'), 'redis-server', '6.0.16');
  await expect(findRedisServer({ env })).rejects.toThrow(/package is version 6\.0\.16.*HUSHGATE_REDIS_URL/);
});

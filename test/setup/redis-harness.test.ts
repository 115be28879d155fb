import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { startRedis } from '../harness/redis.ts';

test('the test server keeps its port and data through a kill, and can come back empty', async () => {
  const server = await startRedis({ args: ['--maxmemory', '50mb'] });
  const redis = new Redis(server.url, { maxRetriesPerRequest: null }).on('error', () => {});
  onTestFinished(async () => {
    redis.disconnect();
    await server.stop();
  });
  await redis.set('kept', 'yes');
  await server.kill();
  await server.start();
  expect(await redis.get('kept')).toBe('yes');
  expect(await redis.info('memory')).toContain('maxmemory:52428800');
  await server.restart({ empty: true });
  expect(await redis.get('kept')).toBeNull();
});

import { once } from 'node:events';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { key, openRedis, parseRedisUrl, whenReady } from '../../shared/redis/connection.ts';
import { outageOf } from '../../shared/redis/outage.ts';
import { startCluster } from '../harness/topologies.ts';

let cluster;
beforeAll(async () => {
  cluster = await startCluster({});
}, 120_000);
afterAll(() => cluster.stop());

async function open(purpose) {
  const redis = openRedis(parseRedisUrl(cluster.settings.redisUrl), { purpose });
  onTestFinished(() => redis.disconnect());
  expect(await whenReady(redis, 20_000)).toBe(true);
  return redis;
}

test('a command that ran, but whose answer was lost, is not run again', async () => {
  const [redis, { admin, port }] = [await open('commands'), cluster.home];
  await redis.set(key('count'), 0);
  const node = redis.nodes('master').find(({ options }) => options.port === port);
  const id = await node.client('ID');
  node.stream.pause();
  const answer = redis.incr(key('count')).catch(outageOf);
  await expect.poll(() => admin.get(key('count'))).toBe('1');
  await admin.client('KILL', 'ID', id);
  node.stream.destroy();

  expect(await answer).toBe('out of reach');
  expect(await redis.get(key('count'))).toBe('1');
});

test("a worker's connection that is opened again during a failover does not park the worker", async () => {
  const redis = await open('blocking');
  // A slot without an owner puts a node into the state that it has during a failover.
  const nodes = [...cluster.primaries, cluster.replica];
  for (const { admin } of nodes) await admin.call('CLUSTER', 'DELSLOTS', 0).catch(() => {});
  for (const { admin } of nodes) await expect.poll(() => admin.call('CLUSTER', 'INFO')).toMatch('cluster_state:fail');

  // What BullMQ does when a blocking command is overdue.
  redis.disconnect();
  await once(redis, 'end');
  let settled = false;
  redis.connect().finally(() => (settled = true));
  await expect.poll(() => settled).toBe(true);
});

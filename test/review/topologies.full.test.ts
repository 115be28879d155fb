import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { startGateway } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { connect, DICTIONARY, moderate, moderator, numbered, shipped, textsOf } from './fleet.ts';

async function startNode(options = {}) {
  const server = await startRedis(options);
  const client = new Redis(server.url).on('error', () => {});
  onTestFinished(() => server.kill(client.disconnect()));
  return { server, client, port: server.port };
}

async function startOn(redisUrl: string) {
  const gateway = await startGateway({ redisUrl });
  onTestFinished(gateway.kill);
  await gateway.push('chat', DICTIONARY);
  return gateway;
}

test('a Sentinel failover to a replica that was behind loses no hit, and doubles none', async () => {
  const primary = await startNode({ args: ['--repl-diskless-sync-delay', '0'] });
  const replica = await startNode({ args: ['--replicaof', '127.0.0.1', `${primary.port}`] });
  await expect.poll(() => replica.client.info('replication')).toContain('master_link_status:up');
  const sentinel = await startNode({
    args: ['--sentinel'],
    config: `sentinel monitor chat 127.0.0.1 ${primary.port} 1\nsentinel down-after-milliseconds chat 1000\nsentinel failover-timeout chat 2000\n`,
  });
  await expect
    .poll(async () => `${await sentinel.client.call('SENTINEL', 'REPLICAS', 'chat')}`)
    .toContain('master-link-status,ok');
  const gateway = await startOn(`redis+sentinel://127.0.0.1:${sentinel.port}/chat`);
  const mia = moderator(gateway);
  const waitingOn = ({ client }) => client.zcard('{hushgate}:review:prioritized');

  await moderate(gateway, numbered('darn early', 100));
  await mia.decide(await mia.claim(), 'confirm');
  await expect.poll(() => replica.client.zcard('{hushgate}:review:completed')).toBe(1);
  // The replica can no longer get back in, and misses what follows.
  await replica.client.config('SET', 'masterauth', 'wrong');
  await primary.client.client('KILL', 'TYPE', 'replica');
  await moderate(gateway, numbered('darn lost', 100));
  await shipped(gateway);
  expect([await waitingOn(primary), await waitingOn(replica)]).toEqual([199, 99]);

  await primary.server.kill();
  await moderate(gateway, numbered('darn during', 100));
  await expect.poll(() => waitingOn(replica), { timeout: 40_000 }).toBe(299);
  const texts = ['early', 'lost', 'during'].flatMap((stem) => numbered(`darn ${stem}`, 100));
  await expect.poll(async () => textsOf(await mia.list())).toEqual(texts.slice(1));
  expect((await mia.get('/v1/terms')).terms).toEqual([]);
  expect((await mia.get('/v1/terms', { sort: 'hits' })).terms).toMatchObject([{ hits: 300, upheld: 1 }]);
});

test('review works on a Cluster of three primaries', async () => {
  const nodes = await Promise.all([0, 1, 2].map(() => startNode({ args: ['--cluster-enabled', 'yes'] })));
  for (const [index, { client }] of nodes.entries()) {
    await client.cluster(
      'ADDSLOTS',
      ...Array.from({ length: 16_384 }, (_, slot) => slot).filter((slot) => Math.floor(slot / 5462) === index),
    );
    await client.cluster('MEET', '127.0.0.1', nodes[0].port);
  }
  for (const { client } of nodes) await expect.poll(() => client.cluster('INFO')).toContain('cluster_state:ok');
  const gateway = await startOn(`redis+cluster://${nodes.map(({ port }) => `127.0.0.1:${port}`)}`);
  const [mia, member] = [moderator(gateway), await connect(gateway, 'lobby')];

  for (const [user, text] of [
    ['ann', 'scam'],
    ['ann', 'darn'],
    ['bo', 'meh'],
  ])
    await member.request({ type: 'publish', room: 'lobby', user, text });
  await shipped(gateway);
  const sanction = { kind: 'mute', duration: '1m' };
  expect(
    (await mia.decide(await mia.claim({ room: 'lobby' }), 'dismiss', { also: 'user', sanction })).body.decided,
  ).toBe(2);
  await expect.poll(() => textsOf(member.pushes)).toEqual(['****', 'meh', 'scam', 'darn']);
  expect((await gateway.call('DELETE', '/v1/users/ann')).body).toEqual({ cases: 2, auditEntries: 2 });
  expect((await mia.claim()).case).toMatchObject({ text: 'meh', context: [] });
});

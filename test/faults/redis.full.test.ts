import { Redis } from 'ioredis';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { startProxy } from '../harness/proxy.ts';
import { startRedis } from '../harness/redis.ts';
import { forbid, keeper, masks, metricOf, startFleet, timeout, untilLogged, untilMasked } from './fleet.ts';
import { until } from './traffic.ts';

const untilCutOff = (gateway) =>
  until('the gateway misses Redis', async () => (await metricOf(gateway, 'hushgate_redis_up')) === 0);

describe('under traffic', { timeout }, () => {
  const keep = keeper();
  let redis;
  let proxy;
  let fleet;
  beforeAll(async () => {
    redis = await keep(startRedis());
    proxy = await keep(startProxy(redis.port));
    const urls = [`redis://127.0.0.1:${proxy.port}`, redis.url];
    fleet = await keep(startFleet(urls.map((redisUrl) => ({ redisUrl, journalReplay: '1h' }))));
  }, timeout);

  test('Redis freezes for longer than any timeout', async () => {
    await fleet.traffic.duringOutage(async () => {
      redis.freeze();
      const newcomer = await connectWs(fleet.gateways[0], await tokenFor('player'));
      expect(await newcomer.request({ type: 'join', room: 'new' })).toMatchObject({ type: 'ok' });
      await newcomer.request({ type: 'publish', room: 'new', text: 'anybody?' });
      expect(await newcomer.nextPush()).toMatchObject({ text: 'anybody?' });
      await Promise.all(fleet.gateways.map(untilCutOff));
      await fleet.traffic.flows();
      expect(await metricOf(fleet.gateways[0], 'hushgate_journal_age_seconds')).toBeGreaterThan(1);
      redis.thaw();
    });
    await fleet.verify();
  });

  test('a network swallows packets, and delivers them after the gateway has reconnected', async () => {
    const [cutOff, other] = fleet.gateways;
    await fleet.traffic.duringOutage(async () => {
      proxy.swallow();
      await untilCutOff(cutOff);
      await forbid(other, 'drat');
      await fleet.traffic.flows();
      expect(await masks(cutOff, 'drat')).toBe(false);
      proxy.admit();
    });
    await untilMasked([cutOff], 'drat');
    proxy.heal();
    await fleet.verify();
  });

  test("a gateway's subscriptions die silently", async () => {
    await fleet.traffic.duringOutage(async () => {
      expect(proxy.swallowSubscribers()).toBe(2);
      await forbid(fleet.gateways[1], 'heck');
      await untilMasked(fleet.gateways, 'heck');
      await untilLogged(fleet.gateways[0], /subscription went silent/);
    });
    await fleet.verify();
  });

  test('Redis is killed and restarted, and then comes back empty', async () => {
    await fleet.traffic.duringOutage(async () => {
      await redis.kill();
      await redis.start();
    });
    await until('some cases are queued', async () => (await fleet.cases().catch(() => [])).length > 0);
    await fleet.traffic.duringOutage(() => redis.restart({ empty: true }));

    const [gateway] = fleet.gateways;
    await until(
      'the dictionary is back',
      async () => (await gateway.call('GET', '/v1/dictionaries/chat')).status === 200,
    );
    await forbid(gateway, 'gosh');
    await untilMasked(fleet.gateways, 'gosh');
    await fleet.verify();
  });

  test('Redis is out of memory', async () => {
    const admin = new Redis(redis.url);
    onTestFinished(() => admin.disconnect());
    const [gateway] = fleet.gateways;
    const revision = await metricOf(gateway, 'hushgate_revision');

    // This is no outage: Redis still carries the rooms.
    await admin.config('SET', 'maxmemory', '1');
    await untilLogged(gateway, /Cannot ship hits.*OOM/);
    await fleet.traffic.flows();
    const refusal = await gateway.call('PUT', '/v1/dictionaries/chat', { rules: ['hello'] });
    expect(refusal).toMatchObject({ status: 503, body: { error: { message: expect.stringMatching(/OOM/) } } });

    await admin.config('SET', 'maxmemory', '0');
    expect(await gateway.push('more', { rules: ['drat'] })).toBe(revision + 1);
    await fleet.verify();
  });

  test('Redis is absent when a new gateway starts, which checks nothing until it has the dictionaries', async () => {
    const endOutage = fleet.ledger.beginOutage();
    await redis.stop();
    const fresh = await keep(startGateway({ redisUrl: redis.url }));
    expect((await fresh.call('GET', '/healthz')).status).toBe(200);
    expect((await fresh.call('GET', '/readyz')).status).toBe(503);
    const client = await connectWs(fresh, await tokenFor('server'));
    await client.request({ type: 'join', room: 'new' });
    const publish = () => client.request({ type: 'publish', room: 'new', text: 'oh darn' });
    expect(await publish()).toMatchObject({ type: 'error', code: 'unavailable' });

    await redis.start();
    await until('it is ready', async () => (await fresh.call('GET', '/readyz')).status === 200);
    expect(await publish()).toMatchObject({ text: 'oh ****' });
    await client.request({ type: 'ping' });
    expect(client.pushes).toMatchObject([{ text: 'oh ****' }]);
    await fresh.stop();
    await fleet.traffic.spansGateways();
    endOutage();
    await fleet.verify();
  });

  test('a Redis that would lose cases is warned of', async () => {
    const careless = await keep(startRedis({ args: ['--appendonly', 'no', '--maxmemory-policy', 'allkeys-lru'] }));
    const gateway = await keep(startGateway({ redisUrl: careless.url }));
    await untilLogged(gateway, /maxmemory-policy is allkeys-lru/);
    await untilLogged(gateway, /set appendonly yes/);
  });
});

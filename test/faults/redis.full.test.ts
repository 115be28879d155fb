import { Redis } from 'ioredis';
import { describe, expect, test } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { startProxy } from '../harness/proxy.ts';
import {
  FAULT_TESTS,
  forbid,
  forTest,
  hasLogged,
  masks,
  metricOf,
  redisFor,
  startFleet,
  untilLogged,
  untilMasked,
} from './fleet.ts';
import { until } from './traffic.ts';

const untilCutOff = (gateway) =>
  until('the gateway misses Redis', async () => (await metricOf(gateway, 'hushgate_redis_up')) === 0);

/** Two gateways, the first of which reaches Redis through a proxy. */
async function proxiedFleet(context) {
  const redis = await redisFor(context);
  const proxy = await forTest(context, startProxy(redis.port));
  const fleet = await startFleet(context, [{ redisUrl: `redis://127.0.0.1:${proxy.port}` }, { redisUrl: redis.url }]);
  return { fleet, proxy };
}

describe('under traffic', FAULT_TESTS, () => {
  test('Redis freezes for longer than any timeout', async (context) => {
    const redis = await redisFor(context);
    const fleet = await startFleet(context, [{ redisUrl: redis.url }, { redisUrl: redis.url }]);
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

  test('a network swallows packets, and delivers them after the gateway has reconnected', async (context) => {
    const { fleet, proxy } = await proxiedFleet(context);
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

  test("a gateway's subscriptions die silently", async (context) => {
    const { fleet, proxy } = await proxiedFleet(context);
    await fleet.traffic.duringOutage(async () => {
      expect(proxy.swallowSubscribers()).toBe(2);
      await forbid(fleet.gateways[1], 'drat');
      await untilMasked(fleet.gateways, 'drat');
      await untilLogged(fleet.gateways[0], /subscription went silent/);
    });
    await fleet.verify();
  });

  test('Redis is killed and restarted, and then comes back empty', async (context) => {
    const redis = await redisFor(context);
    const settings = { redisUrl: redis.url, journalReplay: '10m' };
    const fleet = await startFleet(context, [settings, settings]);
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
    await forbid(gateway, 'drat');
    await untilMasked(fleet.gateways, 'drat');
    await fleet.verify();
    expect(fleet.gateways.some((each) => hasLogged(each, /Redis lost cases/))).toBe(true);
  });

  test('Redis is out of memory', async (context) => {
    const redis = await redisFor(context);
    const admin = new Redis(redis.url);
    context.onTestFinished(() => admin.disconnect());
    const fleet = await startFleet(context, [{ redisUrl: redis.url }, { redisUrl: redis.url }]);
    const [gateway] = fleet.gateways;
    const revision = await metricOf(gateway, 'hushgate_revision');

    // This is no outage: Redis still carries the rooms.
    await admin.config('SET', 'maxmemory', '1');
    await untilLogged(gateway, /Cannot ship hits.*OOM/);
    await fleet.traffic.flows();
    const refusal = await gateway.call('PUT', '/v1/dictionaries/chat', { rules: ['hello'] });
    expect(refusal).toMatchObject({ status: 503, body: { error: { message: expect.stringMatching(/memory/) } } });

    await admin.config('SET', 'maxmemory', '0');
    expect(await gateway.push('more', { rules: ['drat'] })).toBe(revision + 1);
    await fleet.verify();
  });

  test('Redis is absent when a new gateway starts, which checks nothing until it has the dictionaries', async (context) => {
    const redis = await redisFor(context);
    const fleet = await startFleet(context, [{ redisUrl: redis.url }]);
    await redis.stop();
    const fresh = await forTest(context, startGateway({ redisUrl: redis.url }));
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
    await fleet.verify();
  });

  test('a Redis that would lose cases is warned of', async (context) => {
    const redis = await redisFor(context, ['--appendonly', 'no', '--maxmemory-policy', 'allkeys-lru']);
    const gateway = await forTest(context, startGateway({ redisUrl: redis.url }));
    await untilLogged(gateway, /maxmemory-policy is allkeys-lru/);
    await untilLogged(gateway, /set appendonly yes/);
  });
});

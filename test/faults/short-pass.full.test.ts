/** The faults that matter most. The `*.full.test.ts` files beside this one have the rest. */
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLOSE_CODES } from '../../shared/protocol/frames.ts';
import { connectWs } from '../harness/clients.ts';
import { tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { forbid, keeper, metricOf, startFleet, timeout, untilMasked } from './fleet.ts';
import { until } from './traffic.ts';

describe('under traffic', { timeout }, () => {
  const keep = keeper();
  let redis;
  let fleet;
  beforeAll(async () => {
    redis = await keep(startRedis());
    fleet = await keep(startFleet([{ redisUrl: redis.url }, { redisUrl: redis.url }]));
  }, timeout);

  test('a gateway is killed at random moments', async () => {
    for (const index of [0, 1]) {
      await sleep(300 * fleet.random());
      await fleet.traffic.duringOutage(async () => {
        // Killed with messages at every stage of their way.
        for (let count = 0; count < 150; count++) fleet.chattersOf(index)[0].say('mask');
        await sleep(5 * fleet.random());
        await fleet.gateways[index].kill();
        await fleet.startAgain(index);
      });
    }
    await fleet.verify();
  });

  test('Redis stops, a gateway is killed and starts without it, and Redis comes back', async () => {
    await fleet.traffic.duringOutage(async () => {
      await redis.stop();
      await fleet.traffic.flows();
      await fleet.gateways[0].kill();
      const gateway = await fleet.startAgain(0);
      expect((await gateway.call('GET', '/readyz')).status).toBe(200);
      await fleet.traffic.flows();
      expect(await metricOf(gateway, 'hushgate_redis_up')).toBe(0);
      expect(await metricOf(gateway, 'hushgate_journal_bytes')).toBeGreaterThan(0);
      expect(await metricOf(gateway, 'hushgate_bus_dropped_total')).toBeGreaterThan(0);
      expect((await gateway.call('PUT', '/v1/dictionaries/chat', { rules: ['hello'] })).status).toBe(503);
      await redis.start();
    });
    await forbid(fleet.gateways[1], 'drat');
    await untilMasked(fleet.gateways, 'drat');
    await fleet.verify();
  });

  test('a retry makes one case: on another gateway, after a kill, and after the decision', async () => {
    const call = async (method, path, body?) => (await fleet.gateways[1].call(method, path, body)).body;
    const casesIn = async (state) => (await call('GET', `/v1/cases?room=retries&state=${state}`)).cases;
    const token = await tokenFor('server');
    const member = await connectWs(fleet.gateways[1], token);
    await member.request({ type: 'join', room: 'retries' });

    // A gateway ships in order, so once a marker is in the queue, the retry before it has been dealt with.
    let markers = 0;
    async function retryOn(gateway) {
      const sender = await connectWs(gateway, token);
      const frame = { type: 'publish', room: 'retries', user: 'u1', text: 'oh darn', messageId: 'retried' };
      expect(await sender.request(frame)).toMatchObject({ type: 'verdict', text: 'oh ****' });
      const user = `marker-${++markers}`;
      await sender.request({ type: 'moderate', user, text: 'darn' });
      await until('the marker is queued', async () => (await call('GET', `/v1/cases?user=${user}`)).cases.length);
      sender.close();
    }

    for (const gateway of [fleet.gateways[0], ...fleet.gateways]) await retryOn(gateway);
    expect(await casesIn('waiting')).toHaveLength(1);
    const claim = await call('POST', '/v1/cases/claim', { room: 'retries' });
    await retryOn(fleet.gateways[0]);
    await call('POST', `/v1/cases/${claim.case.id}/decision`, { lease: claim.lease, decision: 'confirm' });
    await fleet.traffic.duringOutage(async () => {
      await fleet.gateways[0].kill();
      await retryOn(await fleet.startAgain(0));
    });

    expect(await casesIn('waiting')).toEqual([]);
    expect(await casesIn('decided')).toHaveLength(1);
    expect(member.pushes).toMatchObject([{ type: 'message', messageId: 'retried' }]);
    await fleet.verify();
  });

  test('a rolling restart of two gateways answers every message, and loses nothing', async () => {
    for (const { closeCodes } of fleet.chatters) closeCodes.length = 0;
    for (const index of [0, 1]) {
      fleet.takeOut(index);
      expect(await fleet.gateways[index].stop()).toBe(0);
      await fleet.traffic.flows();
      await fleet.startAgain(index);
    }
    await fleet.verify({ refusals: ['unavailable'] });
    expect(new Set(fleet.chatters.flatMap(({ closeCodes }) => closeCodes))).toEqual(new Set([CLOSE_CODES.restarting]));
  });
});

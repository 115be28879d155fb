/** The promises with a policy on. `FAULT_POLICY=1` runs all the other fault tests with the same policy. */
import { beforeAll, describe, expect, test } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { keeper, POLICY, ROOM, startFleet, timeout } from './fleet.ts';
import { readCases, until } from './traffic.ts';

describe('under traffic, with a policy', { timeout }, () => {
  const keep = keeper();
  // Only the chatters' room is lenient here.
  const policy = { ...POLICY, rooms: [{ ...POLICY.rooms[0], match: ROOM }] };
  let redis;
  let fleet;
  beforeAll(async () => {
    redis = await keep(startRedis());
    fleet = await keep(startFleet([{ redisUrl: redis.url }, { redisUrl: redis.url }], { policy }));
  }, timeout);

  /** Publishes messages to a room, and returns the texts that a member heard. */
  async function attack(gateway, room, messages) {
    const member = await connectWs(gateway, await tokenFor('server'));
    await member.request({ type: 'join', room });
    await Promise.all(messages.map((message) => member.request({ type: 'publish', room, ...message })));
    await member.request({ type: 'ping' });
    member.close();
    return member.pushes.map(({ text }) => text);
  }
  const casesIn = async (room) => readCases(fleet.gateways[1].url, await tokenFor('moderator'), room);
  const flood = (user) => Array.from({ length: 50 }, (_, index) => ({ user, text: `${index}` }));

  test('a gateway starts without Redis, keeps its policy and locks, and loses no case through a kill', async () => {
    await fleet.gateways[0].call('PUT', '/v1/rooms/locked/lock', { duration: '1h' });
    await fleet.traffic.duringOutage(async () => {
      await redis.stop();
      await fleet.gateways[0].kill();
      const gateway = await fleet.startAgain(0);
      const raid = Array.from({ length: 20 }, (_, index) => ({
        user: `raider-${index}`,
        text: 'win at scam.example.com',
      }));
      expect(await attack(gateway, 'flooded', flood('flooder'))).toHaveLength(10);
      expect(await attack(gateway, 'raided', raid)).toHaveLength(4);
      expect(await attack(gateway, 'locked', [{ user: 'stranger', text: 'hello' }])).toEqual([]);
      expect((await gateway.call('DELETE', '/v1/policy')).status).toBe(503);
      await gateway.kill();
      await fleet.startAgain(0);
      await redis.start();
    });
    await fleet.verify();
    expect(await casesIn('flooded')).toHaveLength(1);
    expect(await casesIn('raided')).toHaveLength(20);
  });

  test('a Redis that has lost everything gets the policy back from the gateways', async () => {
    await redis.restart({ empty: true });
    const [gateway] = fleet.gateways;
    await until('the policy is back', async () => (await gateway.call('GET', '/v1/policy')).status === 200);
    expect((await gateway.call('GET', '/v1/policy')).body).toEqual(policy);
    expect((await gateway.call('GET', '/v1/restrictions')).body.restrictions).toMatchObject([{ room: 'locked' }]);
    expect(await attack(gateway, 'later', flood('another'))).toHaveLength(10);
  });
});

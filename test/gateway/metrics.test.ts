import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

let redis;
let gateways;
let revision;
beforeAll(async () => {
  redis = await startRedis();
  gateways = await Promise.all([0, undefined].map((metricsPort) => startGateway({ redisUrl: redis.url, metricsPort })));
  revision = await gateways[0].push('chat', { rules: ['darn', { term: 'scam', action: 'block' }] });
  const messages = ['hi', 'hello', 'darn', 'scam'].map((text) => ({
    text,
    user: 'private-name',
    room: 'private-room',
  }));
  for (const gateway of gateways) await gateway.call('POST', '/v1/moderate', { messages });
});
afterAll(async () => {
  await Promise.all(gateways?.map((gateway) => gateway.stop()));
  await redis?.stop();
});

async function scrape() {
  const { url } = gateways[0].logs.find(({ msg }) => msg === 'Serving metrics');
  const lines = (await (await fetch(url)).text()).split('\n').filter((line) => line.startsWith('hushgate_'));
  return Object.fromEntries(
    lines.map((line) => line.slice('hushgate_'.length).split(' ')).map(([name, value]) => [name, Number(value)]),
  );
}

test('the metrics count what happened, and name no user, room or term', async () => {
  const client = await connectWs(gateways[0], await tokenFor('player'));
  onTestFinished(client.close);
  await client.request({ type: 'join', room: 'private-room' });
  await expect.poll(scrape).toMatchObject({
    'messages_total{action="allow"}': 2,
    'messages_total{action="mask"}': 1,
    'messages_total{action="block"}': 1,
    batch_size_sum: 4,
    latency_seconds_count: 1,
    connections: 1,
    rooms: 1,
    revision,
    redis_up: 1,
    queue_waiting: 4,
    journal_age_seconds: 0,
  });
  const { body } = await gateways[0].call('GET', '/metrics');
  expect(body).toContain('hushgate_messages_total');
  expect(body).not.toMatch(/private|darn/);
});

test("the charts' samples add up the fleet", async () => {
  const totals = async () => {
    const { samples } = (await gateways[1].call('GET', '/v1/stats', undefined, { role: 'moderator' })).body;
    return ['messages', 'hits'].map((field) => samples.reduce((sum, sample) => sum + sample[field], 0));
  };
  await expect.poll(totals).toEqual([8, 4]);
});

test('with Redis away, a scrape says so and shows the journal ageing', async () => {
  await redis.stop();
  await gateways[0].call('POST', '/v1/moderate', { text: 'darn' });
  await expect.poll(scrape).toMatchObject({
    redis_up: 0,
    queue_waiting: Number.NaN,
    journal_bytes: expect.toSatisfy((bytes) => bytes > 0),
    journal_age_seconds: expect.toSatisfy((seconds) => seconds > 0),
  });
});

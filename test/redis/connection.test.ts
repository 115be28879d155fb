import { once } from 'node:events';
import { Redis } from 'ioredis';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Subscriber } from '../../gateway/redis/subscriber.ts';
import { Bus } from '../../gateway/rooms/bus.ts';
import { isReady, openRedis, parseRedisUrl, whenReady } from '../../shared/redis/connection.ts';
import { outageOf } from '../../shared/redis/outage.ts';
import { startGateway } from '../harness/gateway.ts';
import { startProxy } from '../harness/proxy.ts';
import { freePort, startRedis } from '../harness/redis.ts';

let server;
let admin;
beforeAll(async () => {
  server = await startRedis();
  admin = new Redis(server.url);
});
afterAll(() => {
  admin.disconnect();
  return server.stop();
});

function open(url) {
  const redis = openRedis(parseRedisUrl(url), { purpose: 'commands' });
  onTestFinished(() => redis.disconnect());
  return redis;
}

async function subscriberAt(url, commandsUrl = server.url) {
  const redis = open(commandsUrl);
  await whenReady(redis, 10_000);
  const warnings = [];
  const log = pino({ level: 'warn' }, { write: (line) => warnings.push(JSON.parse(line).msg) });
  const subscriber = new Subscriber({ address: parseRedisUrl(url), redis, log });
  onTestFinished(() => subscriber.close());
  return { subscriber, redis, warnings, subscribed: new Promise((resolve) => subscriber.onReconnect(resolve)) };
}

/** Takes over the timer of the probes, and returns a function that lets the time of one probe pass. */
function controlProbes() {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  return () => vi.advanceTimersByTime(1000);
}

test('a database that Redis refuses is never swapped for database 0', async () => {
  const redis = open(`${server.url}/99`);
  expect(await whenReady(redis, 1000)).toBe(false);
  await expect(startGateway({ redisUrl: `${server.url}/99` })).rejects.toThrow(/refused database 99 .*out of range/);
  expect(await admin.dbsize()).toBe(0);
});

test('a primary that was demoted is dialled again, since its name may lead to the new one', async () => {
  const redis = open(server.url);
  await whenReady(redis, 10_000);
  await admin.replicaof('127.0.0.1', await freePort());
  onTestFinished(() => admin.replicaof('NO', 'ONE'));
  const reconnected = once(redis, 'ready');
  expect(outageOf(await redis.set('a', 1).catch((error) => error))).toBe('READONLY');
  await reconnected;
});

test('each way in which a command loses its connection counts as an outage, and a wrong command does not', async () => {
  const redis = open(server.url);
  const causeOf = (reply) => reply.then(() => 'answered', outageOf);
  expect(await causeOf(redis.get('a')), 'before it connects').toBe('out of reach');
  await whenReady(redis, 10_000);
  expect(await causeOf(redis.call('NOSUCH'))).toBeUndefined();

  const id = await redis.client('ID');
  const waiting = causeOf(redis.blpop('a', 0));
  await admin.client('KILL', 'ID', id);
  expect(await waiting, 'under way').toBe('out of reach');
  await expect.poll(() => isReady(redis)).toBe(true);

  redis.disconnect();
  await once(redis, 'end');
  expect(await causeOf(redis.get('a')), 'after the end').toBe('out of reach');
  expect(await causeOf(open(`redis+cluster://127.0.0.1:${await freePort()}`).get('a'))).toBe('out of reach');
});

test('a subscriber that is slow to connect is given its time', async () => {
  const proxy = await startProxy(server.port);
  onTestFinished(() => proxy.stop());
  proxy.swallow();
  const probe = controlProbes();
  const { redis, warnings, subscribed } = await subscriberAt(`redis://127.0.0.1:${proxy.port}`);
  // These are more probes than an open connection may miss. Redis answers each one before the ping.
  for (let sent = 0; sent < 5; sent++) {
    probe();
    await redis.ping();
    await redis.ping();
  }
  proxy.heal();
  await subscribed;
  expect(warnings).toEqual([]);
});

test('a good subscriber is kept when its probes are held up, and then answered all at once', async () => {
  const proxy = await startProxy(server.port);
  onTestFinished(() => proxy.stop());
  const probe = controlProbes();
  const { redis, warnings, subscribed } = await subscriberAt(server.url, `redis://127.0.0.1:${proxy.port}`);
  await subscribed;
  proxy.swallow();
  // Three probes are held up, which is as many as a connection may miss.
  for (let sent = 0; sent < 3; sent++) probe();
  proxy.heal();
  for (let sent = 0; sent < 2; sent++) {
    await redis.ping();
    await redis.ping();
    probe();
  }
  expect(warnings).toEqual([]);
});

test('a publish that comes late or twice does not reach the room', async () => {
  const { subscriber, subscribed } = await subscriberAt(server.url);
  await subscribed;
  const heard = [];
  await new Bus({ gatewayId: 'own', subscriber, db: 0 }, (_room, { json }) => heard.push(json)).listen('lobby');
  for (const number of [1, 3, 3, 2, 4])
    await admin.publish('hushgate:room:0:lobby', `1 other ${number}\nmessage  ${number}`);
  await expect.poll(() => heard).toEqual(['1', '3', '4']);
});

import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { createClient } from '../../shared/client/index.ts';
import { type Settings, startGateway, type TestGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

const RULES = [
  'darn',
  { term: 'psst', action: 'flag' },
  { term: 'holdme', action: 'hold' },
  { term: 'blockme', action: 'block' },
];

/** One gateway for a whole file, with a term for each action. The object is filled before the first test. */
export function useGateway(settings: Settings = {}) {
  const gateway = {} as TestGateway & { redisUrl: string };
  let redis;
  beforeAll(async () => {
    redis = await startRedis();
    Object.assign(gateway, await startGateway({ redisUrl: redis.url, ...settings }), { redisUrl: redis.url });
    await gateway.push('chat', { rules: RULES, exempt: ['admin'] });
  });
  afterAll(async () => {
    await gateway.kill?.();
    await redis?.kill();
  });
  return gateway;
}

/** A `server` client unless `options` has a token. It keeps its events in `seen`, and closes with the test. */
export async function openClient({ url }: { url: string | string[] }, options = {}) {
  const client = createClient({ url, token: await tokenFor('server'), maxBackoffMs: 50, ...options });
  const seen = {
    message: [],
    retract: [],
    restore: [],
    decision: [],
    undo: [],
    sanction: [],
    connect: [],
    disconnect: [],
    error: [],
    close: [],
  };
  for (const [name, events] of Object.entries(seen)) client.on(name, (event) => events.push(event));
  onTestFinished(() => client.close());
  return Object.assign(client, { seen, texts: () => seen.message.map(({ text }) => text) });
}

export const nextEvent = (client, name: string) => new Promise((resolve) => client.on(name, resolve));

/** The waiting cases of a user. */
export async function casesOf(gateway: TestGateway, user: string) {
  return (await gateway.call('GET', `/v1/cases?user=${user}&limit=200`)).body.cases;
}

/** Decides the one waiting case of a user, as soon as it is in the queue. */
export async function decide(gateway: TestGateway, user: string, decision: string) {
  const call = () => gateway.call('POST', '/v1/cases/decisions', { user, decision });
  await expect.poll(async () => (await call()).body).toMatchObject({ decided: 1 });
}

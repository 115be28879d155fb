/** What the review tests share. Tests on one fleet keep apart by using a room and a user of their own. */
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { expect, onTestFinished, vi } from 'vitest';
import { connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

export const DICTIONARY = {
  rules: [
    { term: 'meh', action: 'flag', severity: 1 },
    { term: 'darn', severity: 2 },
    { term: 'vile', severity: 3, category: 'slur' },
    { term: 'scam', action: 'hold', severity: 1, category: 'spam' },
    { term: 'doxx', action: 'hold', severity: 3 },
    { term: 'nuke', action: 'block', severity: 2 },
    { term: 'quiet', review: false },
  ],
};

let namesMade = 0;
export const unique = (stem: string) => `${stem}-${++namesMade}`;
export const textsOf = (cases) => cases.map(({ text }) => text);
export const numbered = (stem: string, count: number) => Array.from({ length: count }, (_, n) => `${stem} ${n}`);

export async function startFleet(settings = {}, { size = 1, redisArgs = [] } = {}) {
  const server = await startRedis({ args: redisArgs });
  const all = { redisUrl: server.url, ...settings };
  const gateways = await Promise.all(Array.from({ length: size }, () => startGateway(all)));
  await gateways[0].push('chat', DICTIONARY);
  const redis = new Redis(server.url, { maxRetriesPerRequest: null, retryStrategy: () => 50 }).on('error', () => {});
  const queue = new Queue('review', { connection: redis, prefix: '{hushgate}' }).on('error', () => {});
  return {
    server,
    redis,
    queue,
    /** A test that restarts one puts the new process here. */
    gateways,
    /** A plain BullMQ worker, closed when the test ends. */
    work(processor, options = {}) {
      const worker = new Worker('review', processor, { connection: redis, prefix: '{hushgate}', ...options });
      onTestFinished(() => worker.close(true));
      return worker.on('error', () => {});
    },
    async stop() {
      await queue.close();
      redis.disconnect();
      await Promise.all(gateways.map((gateway) => gateway.discard()));
      await server.kill();
    },
  };
}

/** A fleet for one test. */
export async function ownFleet(settings = {}, options = {}) {
  const fleet = await startFleet(settings, options);
  onTestFinished(fleet.stop);
  return fleet;
}

/** A `server` connection, in a room if one is named, closed when the test ends. */
export async function connect(gateway, room?: string) {
  const client = await connectWs(gateway, await tokenFor('server'));
  onTestFinished(client.close);
  if (room) await client.request({ type: 'join', room });
  return client;
}

/** Takes texts or messages, and the fields that they have in common. */
export async function moderate(gateway, items, common = {}) {
  const messages = items.map((each) => ({ ...common, ...(typeof each === 'string' ? { text: each } : each) }));
  const { status, body } = await gateway.call('POST', '/v1/moderate', { messages });
  expect(status, JSON.stringify(body)).toBe(200);
  return body.verdicts;
}

export function moderator(gateway, sub = 'mia') {
  const token = tokenFor('moderator', { sub });
  const call = async (method, path, body?) => gateway.call(method, path, body, { token: await token });
  async function succeed(method, path, json?) {
    const { status, body } = await call(method, path, json);
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  }
  const get = (path, query = {}) => succeed('GET', `${path}?${new URLSearchParams(query)}`);
  return {
    call,
    get,
    /** Every page. */
    async list(query = {}) {
      const cases = [];
      for (let after = {}; after; ) {
        const page = await get('/v1/cases', { limit: 200, ...query, ...after });
        cases.push(...page.cases);
        after = page.next && { after: page.next };
      }
      return cases;
    },
    /** Waits for a case to claim. */
    claim: (filter = {}) => vi.waitFor(() => succeed('POST', '/v1/cases/claim', filter), 20_000),
    decide: (claim, decision, more = {}) =>
      call('POST', `/v1/cases/${claim.case.id}/decision`, { lease: claim.lease, decision, ...more }),
  };
}

/** Resolves once the gateway's journal is wholly in Redis: a case that is not in the queue by then never will be. */
export async function shipped(gateway) {
  const backlog = async () =>
    /^hushgate_journal_bytes\S* (\d+)/m.exec((await gateway.call('GET', '/metrics')).body)?.[1];
  await expect.poll(backlog).toBe('0');
}

/** A client's pushes, once all that was decided so far has had its chance to arrive. */
export async function pushesOf(gateway, client) {
  // Before it answers this, the gateway applies the log up to here.
  await gateway.call('PUT', `/v1/sanctions/${unique('nobody')}`, { kind: 'mute', duration: 1 });
  await client.request({ type: 'ping' });
  return client.pushes;
}

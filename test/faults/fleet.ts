/** The stage of a fault test: gateways on one Redis, with traffic on each from the start. */
import { expect, type TestContext } from 'vitest';
import { seededRandom } from '../../bench/workload.ts';
import { type Settings, startGateway, type TestGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { Chatter } from './chatter.ts';
import { DICTIONARY, Ledger } from './ledger.ts';
import { readCases, Traffic, until } from './traffic.ts';

const SEED = Number(process.env.FAULT_SEED ?? 1);
export const ROOM = 'lobby';
/** For `describe`. These tests mostly wait for a timeout of the gateway's, so they wait together. */
export const FAULT_TESTS = { concurrent: true, timeout: 240_000 };

const CAST = [
  { role: 'server', transport: 'ws' },
  { role: 'server', transport: 'Socket.IO' },
  { role: 'player', transport: 'ws' },
] as const;

export type Fleet = Awaited<ReturnType<typeof startFleet>>;

/** Stops a server, a proxy or the like when the test ends, however it ends. */
export async function forTest<Part extends { stop(): unknown }>(context: TestContext, starting: Promise<Part>) {
  const part = await starting;
  context.onTestFinished(async () => void (await part.stop()));
  return part;
}

export const redisFor = (context: TestContext, args: string[] = []) => forTest(context, startRedis({ args }));

/**
 * A gateway for each of `members`. Each has three clients of its own, which wait for it while it is down, or with
 * `balanced` go to another.
 */
export async function startFleet(
  context: TestContext,
  members: Settings[],
  { balanced = false, nodeArgs = [] as string[], env = {} } = {},
) {
  const random = seededRandom(SEED);
  const ledger = new Ledger();
  const started: TestGateway[] = [];
  const up = new Set<TestGateway>();
  context.onTestFinished(async () => void (await Promise.all(started.map((gateway) => gateway.kill()))));
  context.onTestFailed(() => {
    for (const gateway of started) console.error(`Seed ${SEED}, gateway ${gateway.url}:\n${gateway.output()}`);
  });

  async function enlist(starting: Promise<TestGateway>) {
    const gateway = await starting;
    started.push(gateway);
    up.add(gateway);
    void gateway.exited.then(() => up.delete(gateway));
    return gateway;
  }
  const gateways = await Promise.all(members.map((settings) => enlist(startGateway(settings, { nodeArgs, env }))));
  const anyGateway = () => [...up][0];
  await gateways[0].push('chat', DICTIONARY);

  async function enter(index: number, cast: (typeof CAST)[number], name: string) {
    const gateway = () => (up.has(gateways[index]) ? gateways[index] : balanced ? anyGateway() : undefined)?.url;
    const token = await tokenFor(cast.role, { sub: name });
    return new Chatter({ ...cast, name, token, room: ROOM, gateway, reconnectMs: () => 50, ledger });
  }
  const chatters = await Promise.all(
    gateways.flatMap((_, index) => CAST.map((cast) => enter(index, cast, `${cast.transport} ${cast.role} ${index}`))),
  );
  const traffic = new Traffic({ ledger, chatters, random, perSecond: 50 * members.length, hitShare: 0.4 });
  context.onTestFinished(() => traffic.stop());
  // A gateway may listen a moment before its subscriptions are in place.
  await traffic.duringOutage(() => traffic.flows());

  const cases = async () => readCases(anyGateway().url, await tokenFor('moderator'), ROOM);

  return {
    gateways,
    chatters,
    traffic,
    ledger,
    cases,
    /** For the moments of faults: apart from the traffic's, so that it repeats however the two interleave. */
    random: seededRandom(SEED + 1),
    chattersOf: (index: number) => chatters.slice(index * CAST.length, (index + 1) * CAST.length),
    /** As a load balancer does when `/readyz` fails. */
    takeOut: (index: number) => up.delete(gateways[index]),
    /** After a stop or a kill: another process on the same data folder. */
    async startAgain(index: number, changes: Settings = {}) {
      gateways[index] = await enlist(gateways[index].startAgain({ port: 0, ...changes }));
      return gateways[index];
    },
    /** Ends the traffic, and holds all of it against the promises. Only the given errors may have been answered. */
    async verify({ refusals = [] as string[] } = {}) {
      await traffic.flows();
      expect((await traffic.finish(cases)).slice(0, 20)).toEqual([]);
      // A stall of the machine can bunch a player's messages.
      const allowed = [...refusals, 'rate_limited'];
      expect(Object.keys(ledger.totals.refusals).filter((code) => !allowed.includes(code))).toEqual([]);
    },
  };
}

export async function metricOf(gateway: TestGateway, name: string): Promise<number> {
  const { body } = await gateway.call('GET', '/metrics');
  const [, value] = new RegExp(`^${name} (\\S+)$`, 'm').exec(body) ?? expect.unreachable(`no metric ${name}`);
  return Number(value);
}

export const hasLogged = (gateway: TestGateway, pattern: RegExp) =>
  gateway.logs.some(({ msg, cause }) => pattern.test(`${msg}: ${cause}`));

export const untilLogged = (gateway: TestGateway, pattern: RegExp) =>
  until(`the gateway logs ${pattern}`, () => hasLogged(gateway, pattern));

/** Whether a gateway masks a word right now. It makes no case. */
export const masks = async (gateway: TestGateway, text: string) =>
  (await gateway.call('POST', '/v1/check', { text })).body.action === 'mask';

/** Stores a dictionary of one word, trying again as an operator would while the gateway says that it is unavailable. */
export const forbid = (gateway: TestGateway, word: string) =>
  until(`"${word}" is stored`, async () => {
    const { status, body } = await gateway.call('PUT', `/v1/dictionaries/${word}`, { rules: [word] });
    if (status !== 503) expect({ status, body }).toMatchObject({ status: 200 });
    return status === 200;
  });

export const untilMasked = (gateways: TestGateway[], word: string) =>
  Promise.all(gateways.map((gateway) => until(`${gateway.url} masks "${word}"`, () => masks(gateway, word))));

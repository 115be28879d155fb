/** The stage of a fault test: gateways on one Redis, with traffic on each from the start. */
import { afterAll, afterEach, expect } from 'vitest';
import { seededRandom } from '../../bench/workload.ts';
import { type Settings, startGateway, type TestGateway, tokenFor } from '../harness/gateway.ts';
import { Chatter } from './chatter.ts';
import { DICTIONARY, Ledger } from './ledger.ts';
import { readCases, Traffic, until } from './traffic.ts';

const SEED = Number(process.env.FAULT_SEED ?? 1);
export const ROOM = 'lobby';
/** For a test or a hook. Each wait within gives up sooner, and says what it waited for. */
export const timeout = 240_000;

const NOTICE_ONLY = { action: 'flag', review: false };
/**
 * Chatters flood and repeat themselves. Under this policy every check runs, and those only flag, so the ledger still
 * knows which messages must reach the room and the queue.
 */
export const POLICY = {
  extends: 'community',
  strikes: false,
  routine: false,
  rooms: [{ match: '*', flood: NOTICE_ONLY, repeat: NOTICE_ONLY, raid: NOTICE_ONLY }],
};

const CAST = [
  { role: 'server', transport: 'ws' },
  { role: 'server', transport: 'Socket.IO' },
  { role: 'player', transport: 'ws' },
] as const;

/**
 * Call it in a `describe`, whose tests then share their servers: a gateway takes longer to start than most faults do.
 * Gives the function that keeps a server until the last test is over, and prints its output if one fails.
 */
export function keeper() {
  const parts = [];
  afterEach(({ task }) => {
    if (task.result?.state === 'fail') console.error(`Seed ${SEED}`, ...parts.map((part) => part.output?.() ?? ''));
  });
  afterAll(async () => {
    for (const part of parts.reverse()) await part.stop();
  });
  return async <Part extends { stop(): unknown }>(starting: Promise<Part>) => {
    const part = await starting;
    parts.push(part);
    return part;
  };
}

/**
 * A gateway for each of `members`. Each has three clients of its own, which wait for it while it is down
 * unless it was taken out.
 */
export async function startFleet(
  members: Settings[],
  { nodeArgs = [] as string[], env = {}, policy = process.env.FAULT_POLICY ? POLICY : undefined } = {},
) {
  const random = seededRandom(SEED);
  const ledger = new Ledger();
  const started: TestGateway[] = [];
  const up = new Set<TestGateway>();
  const takenOut = new Set<number>();

  async function enlist(starting: Promise<TestGateway>) {
    const gateway = await starting;
    started.push(gateway);
    up.add(gateway);
    void gateway.exited.then(() => up.delete(gateway));
    return gateway;
  }
  const gateways = await Promise.all(members.map((settings) => enlist(startGateway(settings, { nodeArgs, env }))));
  const anyGateway = () => [...up][0];
  const output = () => started.map((gateway) => `\n${gateway.url}\n${gateway.output()}`).join('');
  // Both are stored in one head, so a gateway that has the dictionary has the policy too.
  if (policy) await store(gateways[0], '/v1/policy', policy);
  await store(gateways[0], '/v1/dictionaries/chat', DICTIONARY).catch((error) =>
    expect.unreachable(error.message + output()),
  );
  await untilMasked(gateways, 'darn');

  async function enter(index: number, cast: (typeof CAST)[number], name: string) {
    const gateway = () =>
      (up.has(gateways[index]) ? gateways[index] : takenOut.has(index) ? anyGateway() : undefined)?.url;
    const token = await tokenFor(cast.role, { sub: name });
    return new Chatter({ ...cast, name, token, room: ROOM, gateway, reconnectMs: () => 50, ledger });
  }
  const chatters = await Promise.all(
    gateways.flatMap((_, index) => CAST.map((cast) => enter(index, cast, `${cast.transport} ${cast.role} ${index}`))),
  );
  const traffic = new Traffic({ ledger, chatters, random, perSecond: 50 * members.length, hitShare: 0.4 });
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
    /** As a load balancer does when `/readyz` fails: until it has started again, its clients come back to another. */
    takeOut(index: number) {
      up.delete(gateways[index]);
      takenOut.add(index);
    },
    /** After a stop or a kill: another process on the same data folder. */
    async startAgain(index: number, changes: Settings = {}) {
      gateways[index] = await enlist(gateways[index].startAgain({ port: 0, ...changes }));
      takenOut.delete(index);
      return gateways[index];
    },
    /** Holds all traffic so far against the promises. Since the last time, only the given errors may have come. */
    async verify({ refusals = [] as string[] } = {}) {
      await traffic.flows();
      const faults = await traffic.check(cases);
      expect(faults.length, faults.slice(0, 10).join('\n')).toBe(0);
      // A stall of the machine can bunch a player's messages.
      const allowed = [...refusals, 'rate_limited'];
      expect(Object.keys(ledger.totals.refusals).filter((code) => !allowed.includes(code))).toEqual([]);
      ledger.totals.refusals = {};
    },
    output,
    async stop() {
      traffic.stop();
      await Promise.all(started.map((gateway) => gateway.kill()));
    },
  };
}

export async function metricOf(gateway: TestGateway, name: string): Promise<number> {
  const { body } = await gateway.call('GET', '/metrics');
  const [, value] = new RegExp(`^${name} (\\S+)$`, 'm').exec(body) ?? expect.unreachable(`no metric ${name}`);
  return Number(value);
}

const hasLogged = (gateway: TestGateway, pattern: RegExp) =>
  gateway.logs.some(({ msg, cause }) => pattern.test(`${msg}: ${cause}`));

export const untilLogged = (gateway: TestGateway, pattern: RegExp) =>
  until(`the gateway logs ${pattern}`, () => hasLogged(gateway, pattern));

/** Whether a gateway masks a word right now. It makes no case. */
export const masks = async (gateway: TestGateway, text: string) =>
  (await gateway.call('POST', '/v1/check', { text })).body.action === 'mask';

/** Stores a dictionary or a policy, trying again as an operator would while the gateway says that it is unavailable. */
const store = (gateway: TestGateway, path: string, document: object) =>
  until(`${path} is stored`, async () => {
    const { status, body } = await gateway.call('PUT', path, document);
    if (status !== 503) expect({ status, body }).toMatchObject({ status: 200 });
    return status === 200;
  });

export const forbid = (gateway: TestGateway, word: string) =>
  store(gateway, `/v1/dictionaries/${word}`, { rules: [word] });

export const untilMasked = (gateways: TestGateway[], word: string) =>
  Promise.all(gateways.map((gateway) => until(`${gateway.url} masks "${word}"`, () => masks(gateway, word))));

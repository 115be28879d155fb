import { setTimeout as sleep } from 'node:timers/promises';
import type { Chatter } from './chatter.ts';
import type { Action, Ledger, QueuedCase, Sent } from './ledger.ts';

/** Only a broken promise waits this long, so it is generous. */
const PATIENCE_MS = 90_000;
const TICK_MS = 20;

export async function until(what: string, holds: () => unknown): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await holds())) {
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}`);
    await sleep(50);
  }
}

export interface TrafficOptions {
  ledger: Ledger;
  chatters: Chatter[];
  random(): number;
  perSecond: number;
  /** The share of messages that have a hit. */
  hitShare: number;
}

/** Keeps chatters talking, in bursts of one to five messages, until `stop`. */
export class Traffic {
  readonly #options: TrafficOptions;
  readonly #timer = setInterval(() => this.#tick(), TICK_MS);
  #allowance = 0;
  #paused = false;

  constructor(options: TrafficOptions) {
    this.#options = options;
  }

  /** Resolves once each of the chatters has had some more verdicts, and there have been some more hits. */
  async flows(chatters = this.#options.chatters): Promise<void> {
    const { totals } = this.#options.ledger;
    const goals = chatters.map(({ verdicts }) => verdicts + 5);
    const hits = totals.hits + 10;
    await until(
      'every client is served',
      () => totals.hits >= hits && chatters.every(({ verdicts }, index) => verdicts >= goals[index]),
    );
  }

  /** Runs a fault that may part gateways, and waits until each of `witnesses` hears the others in its room again. */
  async duringOutage(fault: () => Promise<unknown>, witnesses = this.#options.chatters): Promise<void> {
    const end = this.#options.ledger.beginOutage();
    await fault();
    await this.spansGateways(witnesses);
    end();
  }

  async spansGateways(witnesses = this.#options.chatters): Promise<void> {
    const servers = witnesses.filter(({ options }) => options.role === 'server');
    const calls = new Map(servers.map((server) => [server, [] as Sent[]]));
    const hears = ({ link, options }: Chatter, sender: Chatter) =>
      options.room !== sender.options.room ||
      calls
        .get(sender)
        ?.some((call) => call.link === sender.link && link?.heard.some(({ text }) => text === call.shown));
    await until('rooms span the gateways', () => {
      const unheard = servers.filter((sender) => !witnesses.every((member) => hears(member, sender)));
      for (const sender of unheard) {
        const call = sender.say('allow');
        if (call) calls.set(sender, [call, ...(calls.get(sender) ?? [])].slice(0, 100));
      }
      return unheard.length === 0;
    });
  }

  /** Pauses, gives what is on its way the time to arrive, and gives the broken promises. */
  async check(readCases: () => Promise<QueuedCase[]>): Promise<string[]> {
    const { chatters, ledger } = this.#options;
    this.#paused = true;
    await until('every message is answered', () => chatters.every((chatter) => chatter.isSettled));
    let faults = ['the queue could not be read'];
    await until('nothing is missing', async () => {
      const cases = await readCases().catch(() => undefined);
      if (cases) faults = ledger.check(cases);
      return cases && !faults.some((fault) => fault.startsWith('lost'));
    }).catch(() => {});
    this.#paused = false;
    return faults;
  }

  stop(): void {
    clearInterval(this.#timer);
    for (const chatter of this.#options.chatters) chatter.close();
  }

  #tick(): void {
    if (this.#paused) return;
    const { chatters, random, perSecond } = this.#options;
    this.#allowance += (perSecond * TICK_MS) / 1000;
    while (this.#allowance > 0) {
      const chatter = chatters[Math.floor(random() * chatters.length)];
      for (let burst = Math.ceil(5 * random()); burst > 0; burst--, this.#allowance--) chatter.say(this.#nextAction());
    }
  }

  #nextAction(): Action {
    const { random, hitShare } = this.#options;
    if (random() >= hitShare) return 'allow';
    return (['mask', 'mask', 'hold', 'block'] as const)[Math.floor(4 * random())];
  }
}

/** Every case of a room, or of all rooms, as a moderator sees them. */
export async function readCases(url: string, token: string, room?: string): Promise<QueuedCase[]> {
  const cases: QueuedCase[] = [];
  for (const state of ['waiting', 'claimed', 'decided']) {
    let after: string | null = '';
    while (after !== null) {
      const query = new URLSearchParams({ state, limit: '200', ...(room && { room }), ...(after && { after }) });
      const response = await fetch(`${url}/v1/cases?${query}`, { headers: { authorization: `Bearer ${token}` } });
      if (!response.ok) throw new Error(await response.text());
      const page = (await response.json()) as { cases: QueuedCase[]; next: string | null };
      cases.push(...page.cases);
      after = page.next;
    }
  }
  return cases;
}

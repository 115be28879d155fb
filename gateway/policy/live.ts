import type { FilteredMessage } from '../../shared/conduct/check.ts';
import { Conduct } from '../../shared/conduct/conduct.ts';
import { type Policy, type ResolvedPolicy, resolvePolicy } from '../../shared/conduct/policy.ts';
import type { Head } from '../../shared/dictionary/store/layout.ts';
import type { MaskOptions } from '../../shared/filter/result.ts';
import type { Log } from '../../shared/log.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { Subscriber } from '../redis/subscriber.ts';
import { inForce } from './store.ts';
import { WaveExchange } from './wave-exchange.ts';

export interface LivePolicyParts {
  pool: Pool;
  subscriber: Subscriber;
  gatewayId: string;
  /** The number of the Redis database. */
  db: number;
  log: Log;
  mask: MaskOptions | undefined;
  maxSenders: number;
  /** Is called with the messages that had passed before their wave proved to be a raid. */
  onRaid(passed: FilteredMessage[], conduct: Conduct): void;
}

/** Holds the policy that this gateway runs. With no policy and no restricted room, it holds nothing. */
export class LivePolicy {
  readonly #parts: LivePolicyParts;
  #policy: Policy | null = null;
  #revision: number | undefined;
  #resolved: ResolvedPolicy | undefined;
  #running: { conduct: Conduct; exchange: WaveExchange } | undefined;
  /** When the checks can be put away. With a policy, that is never. */
  #neededUntil = 0;

  constructor(parts: LivePolicyParts) {
    this.#parts = parts;
  }

  /** The policy with its preset and defaults filled in, or `undefined` if none is set. */
  get resolved(): ResolvedPolicy | undefined {
    return this.#resolved;
  }

  /** The checks, or `undefined` if there is nothing to check. */
  get conduct(): Conduct | undefined {
    if (this.#running && !this.#policy && Date.now() >= this.#neededUntil) this.stop();
    return this.#running?.conduct;
  }

  /** Switches to the policy and the restrictions of a head. What is known about senders is kept. */
  follow(head: Head): void {
    const restrictions = inForce(head, Date.now());
    const policy = head.policy?.policy ?? null;
    const isChanged = JSON.stringify(policy) !== JSON.stringify(this.#policy);
    this.#resolved = policy ? resolvePolicy(policy) : undefined;
    this.#policy = policy;
    this.#neededUntil = Math.max(0, ...restrictions.map(({ until }) => until));
    if (head.policy && head.policy.revision !== this.#revision)
      this.#parts.log.info({ revision: head.policy.revision }, policy ? 'The policy is live' : 'No policy is set');
    this.#revision = head.policy?.revision;
    if (!policy && restrictions.length === 0) return void this.stop();

    this.#running ??= this.#start();
    const { conduct } = this.#running;
    if (isChanged) conduct.setPolicy(policy ?? {});
    conduct.restrictions.clear();
    for (const { room, kind, since, until, intervalMs = 0 } of restrictions)
      conduct.restrictions.set(room, { ...conduct.restrictions.get(room), [kind]: { since, until, intervalMs } });
  }

  forget(user: string): void {
    this.#running?.conduct.forget(user);
  }

  stop(): void {
    this.#running?.exchange.stop();
    this.#running = undefined;
  }

  #start() {
    const { pool, mask, maxSenders, onRaid } = this.#parts;
    const filter = { check: pool.checkHere.bind(pool) };
    const conduct = new Conduct(this.#policy ?? {}, { filter, mask, maxSenders });
    const exchange = new WaveExchange(this.#parts, (sighting) => conduct.waves.addRemote(sighting));
    conduct.waves.listener = {
      sighted: (sighting, isFirstOfWave) => exchange.send(sighting, isFirstOfWave),
      recognized: (passed) => onRaid(passed, conduct),
    };
    return { conduct, exchange };
  }
}

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError } from '../../errors.ts';
import type { RedisClient } from '../../redis/connection.ts';
import { Blobs } from './blobs.ts';
import { type Plan, runTransaction, transactionOf } from './commit.ts';
import { Fleet, revisionIdOf } from './fleet.ts';
import {
  type Entry,
  FORMAT,
  HEAD,
  type Head,
  historyKey,
  isAhead,
  POLICY_HISTORY,
  type PolicyChange,
  type RevisionId,
  type Version,
} from './layout.ts';
import { checkTotals, type StoreLimits } from './limits.ts';
import { compare } from './snapshot.ts';

const MAX_ATTEMPTS = 200;

export const newStamp = (): string => randomBytes(9).toString('base64url');

/** Reads and writes the dictionaries in Redis. `layout.ts` describes the keys. */
export class Store {
  readonly #redis: RedisClient;
  readonly limits: StoreLimits;
  readonly blobs: Blobs;
  readonly fleet: Fleet;
  #lastCommit: Promise<unknown> = Promise.resolve();

  constructor(redis: RedisClient, limits: StoreLimits) {
    this.#redis = redis;
    this.limits = limits;
    this.blobs = new Blobs(redis);
    this.fleet = new Fleet(redis);
  }

  /** Reads the head without its dictionaries, which is cheap enough to poll. */
  async revisionId(): Promise<RevisionId & { touched: string }> {
    const [revision, stamp, touched] = await this.#redis.hmget(HEAD, 'revision', 'stamp', 'touched');
    return { revision: Number(revision), stamp: stamp ?? '', touched: touched ?? '' };
  }

  async head(): Promise<Head> {
    const fields = await this.#redis.hgetall(HEAD);
    const { format = FORMAT, revision = 0, stamp = '', touched = '', deleted = '[]', policy, restrictions } = fields;
    if (Number(format) !== FORMAT) {
      throw new HushgateError(
        'unavailable',
        `Redis holds dictionaries in format ${format}, and this release reads format ${FORMAT}; upgrade hushgate`,
      );
    }
    const versions = Object.entries(fields)
      .flatMap(([field, json]): Version[] => (field.startsWith('d:') ? [JSON.parse(json)] : []))
      .sort((a, b) => compare(a.name, b.name));
    const head: Head = { revision: Number(revision), stamp, touched, versions, deleted: JSON.parse(deleted) };
    if (policy) head.policy = JSON.parse(policy);
    if (restrictions) head.restrictions = JSON.parse(restrictions);
    return head;
  }

  /** Returns a dictionary's history, newest first. */
  async history(name: string): Promise<Entry[]> {
    return (await this.#redis.lrange(historyKey(name), 0, -1)).map((json) => JSON.parse(json));
  }

  /** Returns the policy's history, newest first. */
  async policyHistory(): Promise<PolicyChange[]> {
    return (await this.#redis.lrange(POLICY_HISTORY, 0, -1)).map((json) => JSON.parse(json));
  }

  /**
   * Passes the head to `plan` and writes the result atomically. If another process writes in between, `plan` is called
   * again, so no change is lost. A plan of `undefined` writes nothing. It returns the resulting revision.
   */
  commit(plan: (head: Head) => Promise<Plan | undefined>): Promise<number> {
    // The commits of one process run one at a time, so they only compete with those of other processes.
    const result = this.#lastCommit.then(() => this.#commit(plan));
    this.#lastCommit = result.catch(() => {});
    return result;
  }

  async #commit(makePlan: (head: Head) => Promise<Plan | undefined>): Promise<number> {
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      const gateways = await this.fleet.live();
      const head = await this.head();
      const plan = await makePlan(head);
      if (!plan) return head.revision;

      const ahead = gateways.find((gateway) => gateway.revision !== null && isAhead(revisionIdOf(gateway), head));
      if (ahead && !plan.isRecovery) {
        throw new HushgateError(
          'conflict',
          `Redis (revision ${head.revision}) has lost changes that gateway ${ahead.id} runs (revision ` +
            `${ahead.revision}); run "hushgate dict recover" against that gateway, ${ahead.url}`,
        );
      }
      const untouched = head.versions.filter(({ name }) => !plan.writes.some((write) => write.name === name));
      checkTotals(head.versions, [...untouched, ...plan.writes.flatMap(({ version }) => version ?? [])], this.limits);

      const transaction = await transactionOf(head, plan, newStamp(), this.limits, (name) => this.history(name));
      const outcome = await runTransaction(this.#redis, [HEAD], [head.touched, JSON.stringify(transaction)]);
      if (outcome === 'done') return plan.revisionId.revision;
      if (outcome === 'incomplete') {
        throw new HushgateError('unavailable', 'Redis has lost part of the dictionary; nothing changed, push it again');
      }
      await sleep(Math.random() * Math.min(2 * attempt, 20));
    }
    throw new HushgateError('conflict', 'too many others are changing the dictionaries; nothing changed, try again');
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { Topic } from '../../../shared/protocol/frames.ts';
import type { AuditEntry } from '../../../shared/queue/api.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { sanctionPushOf } from '../sanctions/sanction-push.ts';
import type { LogFollower } from './follower.ts';
import { isLater, readAfter } from './log.ts';

type Frame = { type: string };

/** Each topic turns an entry of the audit log into a frame, or passes over it. */
const FRAME_OF: Record<Topic, (entry: AuditEntry) => Frame | undefined> = {
  decisions: (entry) => (entry.type === 'decision' || entry.type === 'undo' ? entry : undefined),
  sanctions: sanctionPushOf,
};

interface Subscription {
  /** The last entry that the subscriber has been given, or does not need. */
  cursor: string;
  /** Whether the subscriber has caught up, and gets its entries from the follower. */
  live: boolean;
  listener(entry: AuditEntry): void;
}

/** The pause between two pages of a backlog lets the reader's socket drain. */
const PAGE_PAUSE_MS = 10;
const RETRY_MS = 500;

/** Holds the subscriptions of chat servers. One that resumes reads the log by itself until it has reached the follower. */
export class Subscriptions {
  readonly #redis: RedisClient;
  readonly #follower: LogFollower;
  readonly #all = new Set<Subscription>();

  constructor(redis: RedisClient, follower: LogFollower) {
    this.#redis = redis;
    this.#follower = follower;
  }

  /**
   * `after` must have passed `checkCursor`. Returns a function that ends the subscription. Its `cursor` is the `after`
   * from which to resume until the first frame has come.
   */
  async add(
    topic: Topic,
    after: string | undefined,
    send: (frame: Frame) => void,
  ): Promise<(() => void) & { cursor: string }> {
    if (after === undefined) await this.#follower.catchUp();
    const listener = (entry: AuditEntry) => {
      const frame = FRAME_OF[topic](entry);
      if (frame) send(frame);
    };
    const subscription = { cursor: after ?? '0-0', live: after === undefined, listener };
    this.#all.add(subscription);
    if (!subscription.live) void this.#replay(subscription);
    const cursor = after ?? this.#follower.cursor ?? `${Date.now()}-0`;
    return Object.assign(() => void this.#all.delete(subscription), { cursor });
  }

  announce(entry: AuditEntry): void {
    for (const { live, cursor, listener } of this.#all) if (live && isLater(entry.cursor, cursor)) listener(entry);
  }

  clear(): void {
    this.#all.clear();
  }

  async #replay(subscription: Subscription): Promise<void> {
    const isBehind = () => this.#follower.cursor === undefined || isLater(this.#follower.cursor, subscription.cursor);
    while (this.#all.has(subscription) && isBehind()) {
      const goal = this.#follower.cursor;
      const page = goal && (await readAfter(this.#redis, subscription.cursor, goal).catch(() => undefined));
      // The pause also lets the reply to `subscribe` go out first.
      await sleep(page ? PAGE_PAUSE_MS : RETRY_MS, undefined, { ref: false });
      if (!goal || !page || !this.#all.has(subscription)) continue;
      for (const { entry } of page.rows) if (entry) subscription.listener(entry);
      subscription.cursor = page.hasMore ? page.rows[page.rows.length - 1].cursor : goal;
    }
    subscription.live = true;
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { DecisionEntry } from '../../../shared/queue/api.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { Feed } from './feed.ts';
import { isLater, LOG_PAGE, readAfter } from './log.ts';

interface Subscription {
  /** The last entry that it has been given, or has no need of. */
  cursor: string;
  /** It has caught up, and takes entries from the feed. */
  live: boolean;
  listener(decision: DecisionEntry): void;
}

/** Between two pages of a backlog, so that the reader's socket can drain. */
const PAGE_PAUSE_MS = 10;
const RETRY_MS = 500;

/** The chat servers that listen for decisions. One that resumes reads the log by itself until it has reached the feed. */
export class Subscriptions {
  readonly #redis: RedisClient;
  readonly #feed: Feed;
  readonly #all = new Set<Subscription>();

  constructor(redis: RedisClient, feed: Feed) {
    this.#redis = redis;
    this.#feed = feed;
  }

  /**
   * `after` has passed `checkCursor`. Gives the way to stop, whose `cursor` is the `after` that resumes this subscription
   * until a decision has come.
   */
  async add(after: string | undefined, listener: Subscription['listener']): Promise<(() => void) & { cursor: string }> {
    if (after === undefined) await this.#feed.catchUp();
    const subscription = { cursor: after ?? '0-0', live: after === undefined, listener };
    this.#all.add(subscription);
    if (!subscription.live) void this.#replay(subscription);
    const cursor = after ?? this.#feed.cursor ?? `${Date.now()}-0`;
    return Object.assign(() => void this.#all.delete(subscription), { cursor });
  }

  announce(decision: DecisionEntry): void {
    for (const { live, cursor, listener } of this.#all)
      if (live && isLater(decision.cursor, cursor)) listener(decision);
  }

  clear(): void {
    this.#all.clear();
  }

  async #replay(subscription: Subscription): Promise<void> {
    const isBehind = () => this.#feed.cursor === undefined || isLater(this.#feed.cursor, subscription.cursor);
    while (this.#all.has(subscription) && isBehind()) {
      const goal = this.#feed.cursor;
      const rows = goal && (await readAfter(this.#redis, subscription.cursor, goal).catch(() => undefined));
      // The pause also lets the reply to `subscribe` go out first.
      await sleep(rows ? PAGE_PAUSE_MS : RETRY_MS, undefined, { ref: false });
      if (!goal || !rows || !this.#all.has(subscription)) continue;
      for (const { entry } of rows) if (entry?.type === 'decision') subscription.listener(entry);
      subscription.cursor = rows.length < LOG_PAGE ? goal : rows[LOG_PAGE - 1].cursor;
    }
    subscription.live = true;
  }
}

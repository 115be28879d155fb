/** Wires review together: hits go through the journal to the queue, and decisions come back through the audit log. */
import { join } from 'node:path';
import type { Config } from '../../shared/config.ts';
import type { Log } from '../../shared/log.ts';
import type { RedisAddress, RedisClient } from '../../shared/redis.ts';
import type { AuditEntry } from '../../shared/review/api.ts';
import { summarize } from '../../shared/review/summary.ts';
import type { Subscriber } from '../../shared/subscriber.ts';
import { Journal } from '../../workers/review/journal.ts';
import { Shipper } from '../../workers/review/shipper.ts';
import { Sweeper } from '../../workers/review/sweeper.ts';
import { startWebhooks, webhookOptionsOf } from '../../workers/review/webhooks.ts';
import type { HttpApp } from '../http/app.ts';
import { reviewRoutes } from '../http/review/routes.ts';
import type { Checked } from '../moderation/checked.ts';
import type { Rooms } from '../rooms/rooms.ts';
import { RoomContext } from './context.ts';
import { pushOf } from './effects.ts';
import { Feed } from './feed.ts';
import { Recorder } from './recorder.ts';
import { Sanctioned } from './sanctioned.ts';
import { Subscriptions } from './subscriptions.ts';

export interface ReviewParts {
  config: Config;
  log: Log;
  address: RedisAddress;
  redis: RedisClient;
  subscriber: Subscriber;
  gatewayId: string;
  rooms: Pick<Rooms, 'deliverHere'>;
}

const WEBHOOK_GRACE_MS = 2000;

export async function startReview({ config, log, address, redis, subscriber, rooms }: ReviewParts) {
  const { dataDir, maxJournalBytes, journalReplay, maxWaitingCases, autoMuteHits, autoMuteWindow, autoMuteFor } =
    config;
  const desk = { redis, webhookOptions: webhookOptionsOf(config) };
  const journal = new Journal({
    folder: join(dataDir, 'journal'),
    maxBytes: maxJournalBytes,
    replayMs: journalReplay,
    log,
  });
  const autoMute = autoMuteHits ? { hits: autoMuteHits, windowMs: autoMuteWindow, forMs: autoMuteFor } : undefined;
  const shipper = new Shipper({
    journal,
    redis,
    log,
    thread: { address, maxWaitingCases, holdTimeoutMs: config.holdTimeout, autoMute },
  });
  const context = new RoomContext(config.contextRooms);
  const recorder = new Recorder(context);
  const sanctioned = new Sanctioned(dataDir, log);
  const feed = new Feed({ redis, subscriber, log, reload: () => sanctioned.readRedis(redis), apply });
  const subscriptions = new Subscriptions(redis, feed);

  function apply(entry: AuditEntry): void {
    if (entry.type === 'sanction') sanctioned.set(entry.kind, entry.user, entry.until);
    if (entry.type === 'lift') sanctioned.set(entry.kind, entry.user, 0);
    if (entry.type === 'erasure') context.forget(entry.user);
    if (entry.type !== 'decision') return;
    const push = pushOf(entry);
    if (push) rooms.deliverHere(push);
    subscriptions.announce(entry);
  }

  await sanctioned.readFile();
  await feed.start();
  const sweeper = new Sweeper(desk, config, log);
  const stopWebhooks = await startWebhooks({ config, log, address, redis });

  return {
    routes: (app: HttpApp): void =>
      reviewRoutes(app, { ...desk, leaseMs: config.lease, catchUp: () => feed.catchUp() }),
    /** Sees every message of a batch, in order, before the batch's hits are recorded. */
    observe: (message: Checked): void => recorder.observe(message),
    /** Makes hits durable, or throws `unavailable`. */
    record(hits: Checked[]): void {
      journal.append(recorder.recordsOf(hits));
      shipper.wake();
    },
    sanctionOf: (user: string) => sanctioned.of(user),
    subscribe: (after: string | undefined, listener: (decision: object) => void) => subscriptions.add(after, listener),
    journalStatus: () => journal.status(),
    async queueStatus() {
      const { waiting, oldestAgeMs } = await summarize(redis);
      return { waiting, oldestAgeMs };
    },
    async stop(): Promise<void> {
      sweeper.stop();
      feed.stop();
      subscriptions.clear();
      await Promise.all([journal.sync(), shipper.stop(), sanctioned.stop(), stopWebhooks?.(WEBHOOK_GRACE_MS)]);
      await journal.close();
    },
  };
}

/** Wires review together: hits go through the journal to the queue, and decisions come back through the audit log. */
import { join } from 'node:path';
import type { Log } from '../../shared/log.ts';
import type { CheckInput, SanctionPush } from '../../shared/protocol/frames.ts';
import type { AuditEntry, ReportRequest } from '../../shared/queue/api.ts';
import type { RedisAddress, RedisClient } from '../../shared/redis/connection.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { Loops } from '../background/loops.ts';
import type { HttpApp } from '../http/app.ts';
import { checkText } from '../moderation/check.ts';
import type { Checked } from '../moderation/checked.ts';
import type { Subscriber } from '../redis/subscriber.ts';
import type { Rooms } from '../rooms/rooms.ts';
import { eventRoutes } from './audit/event-routes.ts';
import { LogFollower } from './audit/follower.ts';
import { Subscriptions } from './audit/subscriptions.ts';
import { summarize } from './cases/summary.ts';
import { pushOf, undoPushOf } from './decisions/room-push.ts';
import type { CaseRequest } from './journal/case-request.ts';
import { Journal } from './journal/journal.ts';
import { Recorder } from './journal/recorder.ts';
import { RoomContext } from './journal/room-context.ts';
import { Shipper } from './journal/shipper.ts';
import { FleetMemory } from './memory/fleet-memory.ts';
import { MessageMemory } from './memory/message-memory.ts';
import { takeReport } from './reports/reports.ts';
import type { ReviewPolicy } from './review-policy.ts';
import { reviewRoutes } from './routes.ts';
import { ActiveSanctions } from './sanctions/active-sanctions.ts';
import { sanctionPushOf } from './sanctions/sanction-push.ts';
import { pointsOf } from './strikes/strikes.ts';
import { removeExpiredTerms, type TermParts } from './temporary-terms/temporary-terms.ts';
import { memoryShareOf } from './upkeep/redis-memory.ts';
import { startUpkeep } from './upkeep/upkeep.ts';
import { startWebhooks, webhookOptionsOf } from './webhooks/webhooks.ts';

export interface ReviewParts {
  config: Config;
  log: Log;
  loops: Loops;
  address: RedisAddress;
  redis: RedisClient;
  subscriber: Subscriber;
  gatewayId: string;
  rooms: Pick<Rooms, 'deliverHere'>;
  pool: Pool;
}

/** A part of the gateway that remembers what users sent. */
interface UserMemory {
  forget(user: string): void;
}

const WEBHOOK_GRACE_MS = 2000;
const EXPIRE_TERMS_EVERY_MS = 10_000;

export async function startReview({
  config,
  log,
  loops,
  address,
  redis,
  subscriber,
  gatewayId,
  rooms,
  pool,
}: ReviewParts) {
  const { dataDir, maxJournalBytes, journalReplay, maxWaitingCases, autoMuteHits, autoMuteWindow, autoMuteFor } =
    config;
  const memory = new MessageMemory(config.rememberedMessages, config.contextRooms > 0);
  const parts = {
    redis,
    webhookOptions: webhookOptionsOf(config),
    postsUndos: config.webhookUndos,
    holdTimeoutMs: config.holdTimeout,
    fleetMemory: new FleetMemory({ memory, subscriber, address, gatewayId, log }),
    maxWaitingCases,
    reportLimit: config.reportLimit,
    check: (input: CheckInput) => checkText(pool, input),
    log,
  };
  let warn: ((warning: SanctionPush) => void) | undefined;
  let stopExpiringTerms: (() => void) | undefined;
  let policy: ReviewPolicy | undefined;
  const journal = new Journal({
    folder: join(dataDir, 'journal'),
    maxBytes: maxJournalBytes,
    replayMs: journalReplay,
    log,
    runSync: loops.watch('sync the journal to disk', { needsRedis: false }),
  });
  const autoMute = autoMuteHits ? { hits: autoMuteHits, windowMs: autoMuteWindow, forMs: autoMuteFor } : undefined;
  const shipper = new Shipper({
    journal,
    redis,
    log,
    loops,
    strikes: () => policy?.strikes || undefined,
    thread: { address, maxWaitingCases, holdTimeoutMs: config.holdTimeout, autoMute },
  });
  const context = new RoomContext(config.contextRooms);
  const recorder = new Recorder(context, (request) => pointsOf(request, policy));
  const memories: UserMemory[] = [context, memory];
  const sanctions = new ActiveSanctions(dataDir, log, loops);
  const follower = new LogFollower({ redis, subscriber, loops, reload: () => sanctions.readRedis(redis), apply });
  const subscriptions = new Subscriptions(redis, follower);

  function apply(entry: AuditEntry): void {
    if (entry.type === 'sanction') sanctions.set(entry);
    if (entry.type === 'lift') sanctions.set({ ...entry, until: 0 });
    if (entry.type === 'erasure') for (const each of memories) each.forget(entry.user);
    const push = entry.type === 'undo' ? undoPushOf(entry) : entry.type === 'decision' && pushOf(entry);
    if (push) rooms.deliverHere(push);
    const sanction = sanctionPushOf(entry);
    if (sanction?.kind === 'warn') warn?.(sanction);
    subscriptions.announce(entry);
  }

  /** Opens the cases that chat causes. They are durable when this returns, or it throws `unavailable`. */
  function openCases(requests: readonly CaseRequest[]): void {
    journal.append(recorder.recordsOf(requests));
    shipper.wake();
  }

  await sanctions.readFile();
  await Promise.all([follower.start(), parts.fleetMemory.start()]);
  const stopUpkeep = startUpkeep({ parts, config, loops, policy: () => policy });
  const stopWebhooks = await startWebhooks({ config, log, loops, address, redis });

  return {
    /** Dictionaries start after review does, so the work that needs them starts here. */
    routes(app: HttpApp, dictionaries: TermParts['dictionaries']): void {
      const catchUp = () => follower.catchUp();
      reviewRoutes(app, { ...parts, memory, dictionaries, leaseMs: config.lease, catchUp });
      eventRoutes(app, redis, follower);
      stopExpiringTerms = loops.repeat('remove expired terms', EXPIRE_TERMS_EVERY_MS, () =>
        removeExpiredTerms({ redis, dictionaries }),
      );
    },
    /** Sees every message of a batch, in order, before the batch's hits are recorded. */
    observe(message: Checked): void {
      recorder.observe(message);
      memory.add(message);
    },
    report: (request: ReportRequest) => takeReport(parts, request),
    openCases,
    sanctionOf: (user: string) => sanctions.of(user),
    subscribe: subscriptions.add.bind(subscriptions),
    /** Every part that keeps users' messages must be named here, so that an erasure reaches it on every gateway. */
    eraseFrom: (...more: UserMemory[]): void => void memories.push(...more),
    onWarning(listener: (warning: SanctionPush) => void): void {
      warn = listener;
    },
    /** Call it whenever the live policy changes, and with `undefined` when there is none. */
    setPolicy(live: ReviewPolicy | undefined): void {
      policy = live;
    },
    memoryShare: () => memoryShareOf(redis),
    journalStatus: () => journal.status(),
    async queueStatus() {
      const { waiting, oldestAgeMs } = await summarize(redis);
      return { waiting, oldestAgeMs };
    },
    async stop(): Promise<void> {
      stopUpkeep();
      stopExpiringTerms?.();
      follower.stop();
      subscriptions.clear();
      await Promise.all([journal.sync(), shipper.stop(), sanctions.stop(), stopWebhooks?.(WEBHOOK_GRACE_MS)]);
      await journal.close();
    },
  };
}

import { Counter, exponentialBuckets, Gauge, Histogram, Registry } from 'prom-client';
import type { Pool } from '../../workers/matching/pool.ts';
import type { Loops } from '../background/loops.ts';
import type { Connections } from '../connections/connections.ts';
import type { PolicyInUse } from '../moderation/steps/conduct.ts';
import type { Rooms } from '../rooms/rooms.ts';
import type { Traffic } from './traffic.ts';

export interface MetricsParts {
  loops: Loops;
  traffic: Traffic;
  connections: Connections;
  rooms: Rooms;
  pool: Pool;
  policy: PolicyInUse;
  review: {
    memoryShare(): Promise<number>;
    journalStatus(): { bytes: number; oldestAgeMs: number };
    queueStatus(): Promise<{ waiting: number; oldestAgeMs: number }>;
  };
}

/** A scrape waits this long for Redis. It must answer while Redis is frozen, because metrics matter most then. */
const QUEUE_WAIT_MS = 1000;

/** Prometheus metrics. The only labels are `action` and `check`, so no user, room or term can grow the set of series. */
export function createMetrics({ loops, traffic, connections, rooms, pool, policy, review }: MetricsParts): Registry {
  const registry = new Registry();
  const about = (name: string, help: string) => ({ name: `hushgate_${name}`, help, registers: [registry] });

  function gauge(name: string, help: string, read: () => number | Promise<number>): void {
    new Gauge({
      ...about(name, help),
      async collect() {
        this.set(await read());
      },
    });
  }
  function counter(name: string, help: string, read: () => number): void {
    new Counter({
      ...about(name, help),
      collect() {
        this.reset();
        this.inc(read());
      },
    });
  }
  const orNaN = (answer: Promise<number>) =>
    new Promise<number>((resolve) => {
      setTimeout(resolve, QUEUE_WAIT_MS, Number.NaN).unref();
      answer.then(resolve, () => resolve(Number.NaN));
    });
  const ofQueue = (field: 'waiting' | 'oldestAgeMs') => orNaN(review.queueStatus().then((status) => status[field]));

  new Counter({
    ...about('messages_total', 'Messages checked, by action; "refused" ones got an error for a verdict'),
    labelNames: ['action'],
    collect() {
      this.reset();
      for (const [action, count] of Object.entries(traffic.byAction)) this.inc({ action }, count);
    },
  });
  new Counter({
    ...about('checks_total', "Messages on which a policy's check fired, by check"),
    labelNames: ['check'],
    collect() {
      this.reset();
      for (const [check, count] of Object.entries(traffic.byCheck)) this.inc({ check }, count);
    },
  });
  gauge('senders', "Senders that this gateway remembers for a policy's checks", () => policy.conduct?.senders ?? 0);
  const latency = new Histogram({
    ...about('latency_seconds', "From the arrival of a batch's first message to its verdict"),
    buckets: exponentialBuckets(0.000_125, 2, 16),
  });
  const batchSize = new Histogram({
    ...about('batch_size', 'Messages in a batch'),
    buckets: exponentialBuckets(1, 2, 9),
  });
  traffic.onBatch((size, elapsedMs) => {
    latency.observe(elapsedMs / 1000);
    batchSize.observe(size);
  });

  new Gauge({
    ...about('background_failing', '1 while a task that runs in the background keeps failing'),
    labelNames: ['task'],
    collect() {
      for (const { task, cause } of loops.list()) this.set({ task }, Number(cause !== undefined));
    },
  });
  gauge('redis_memory_ratio', 'The share of its maxmemory that Redis uses; 0 with no limit', () =>
    orNaN(review.memoryShare()),
  );
  gauge('connections', 'Open ws and Socket.IO connections', () => connections.size);
  gauge('rooms', 'Rooms with a member on this gateway', () => rooms.size);
  counter('bus_dropped_total', 'Room pushes that other gateways may have missed', () => rooms.bus.dropped);
  counter('threads_replaced_total', 'Matching threads that died or hung', () => pool.replaced);
  gauge('revision', 'Revision of the dictionaries in use; -1 before the first', () => pool.revision ?? -1);
  // This sends a real command, because a Cluster client reports that it is ready while any one node is.
  gauge('redis_up', '1 while Redis takes commands', async () => Number((await ofQueue('waiting')) >= 0));
  gauge('journal_bytes', 'Bytes of the journal that are not in the queue yet', () => review.journalStatus().bytes);
  gauge(
    'journal_age_seconds',
    'Age of the oldest hit not yet in the queue',
    () => review.journalStatus().oldestAgeMs / 1000,
  );
  gauge('queue_waiting', 'Cases waiting, over all gateways; NaN while Redis is away', () => ofQueue('waiting'));
  gauge(
    'queue_age_seconds',
    'Age of the oldest waiting case; NaN while Redis is away',
    async () => (await ofQueue('oldestAgeMs')) / 1000,
  );
  return registry;
}

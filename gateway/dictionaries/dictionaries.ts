/** Creates and connects a gateway's dictionary parts: the store, the threads that compile, and the routes. */

import { CHANNEL, type Head } from '../../shared/dictionary/store/layout.ts';
import { Store } from '../../shared/dictionary/store/store.ts';
import type { Log } from '../../shared/log.ts';
import type { RedisAddress, RedisClient } from '../../shared/redis/connection.ts';
import type { Config } from '../../shared/settings/config.ts';
import { TaskThread } from '../../workers/compiling/task-thread.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { Loops } from '../background/loops.ts';
import type { HttpApp } from '../http/app.ts';
import type { Subscriber } from '../redis/subscriber.ts';
import { Follower } from './follower.ts';
import { type GatewayFigures, Heartbeat } from './heartbeat.ts';
import { LiveDictionaries } from './live.ts';
import { EditMerger } from './merger.ts';
import { RecentTraffic } from './recent-traffic.ts';
import { dictionaryRoutes } from './routes.ts';
import { DictionaryService } from './service.ts';
import { type QueueFigures, statusRoutes } from './status-routes.ts';

export interface DictionaryParts {
  config: Config;
  log: Log;
  loops: Loops;
  address: RedisAddress;
  redis: RedisClient;
  subscriber: Subscriber;
  gatewayId: string;
  pool: Pool;
  status: { gateway(): GatewayFigures; queue(): Promise<QueueFigures> };
  /** Is called with each head that this gateway runs. A head also holds the policy. */
  onHead(head: Head): void;
}

export interface Dictionaries {
  routes(app: HttpApp): Promise<void>;
  readonly store: Store;
  readonly service: DictionaryService;
  /** The latest messages, for previews. Every checked message must be shown to it. */
  readonly traffic: RecentTraffic;
  stop(): Promise<void>;
}

/** Resolves when the first dictionaries are live, from the cache or from Redis, or when neither of them has any. */
export async function startDictionaries(parts: DictionaryParts): Promise<Dictionaries> {
  const { config, log, loops, address, redis, subscriber, gatewayId, pool, status, onHead } = parts;
  const store = new Store(redis, config);
  // Each kind of work has its own thread, so that a small change goes live during a merge, a large upload or a preview.
  const compiler = new TaskThread({ name: 'compile', config, address, log, keepWarm: true });
  const merging = new TaskThread({ name: 'merge', config, address, log });
  const writer = new TaskThread({ name: 'write', config, address, log });
  const reader = new TaskThread({ name: 'read', config, address, log });

  const live = new LiveDictionaries({ pool, compiler, log, onHead });
  const follower: Follower = new Follower({
    store,
    live,
    compiler,
    log,
    loops,
    onChecked() {
      if (!live.running) return;
      heartbeat.announce(live.running);
      void merger.consider(live.running);
    },
  });
  const merger = new EditMerger({ redis, thread: merging, log, loops, offer: (base) => follower.offer(base) });
  const fault = () => follower.fault ?? live.cacheFault;
  const heartbeat = new Heartbeat({ fleet: store.fleet, loops, gatewayId, figures: status.gateway, fault });
  const traffic = new RecentTraffic(config.previewMessages);
  const service = new DictionaryService({ config, log, store, live, follower, heartbeat, traffic, writer, reader });

  await live.resume();
  await subscriber.subscribe(CHANNEL, () => follower.check());
  subscriber.onReconnect(() => follower.check());
  await follower.check();
  follower.start();

  return {
    async routes(app) {
      await dictionaryRoutes(app, { service, store, config });
      statusRoutes(app, { service, store, queue: status.queue });
      // The gateway knows its address only once it listens.
      app.server.once('listening', () => setImmediate(() => heartbeat.beat()));
    },
    store,
    service,
    traffic,
    async stop() {
      follower.stop();
      merger.stop();
      subscriber.unsubscribe(CHANNEL);
      await Promise.all([heartbeat, compiler, merging, writer, reader].map((part) => part.stop()));
    },
  };
}

/** Wires a gateway's dictionaries: the store, the threads that compile, and the routes that operators use. */

import { CHANNEL } from '../../shared/dictionary/store/layout.ts';
import { Store } from '../../shared/dictionary/store/store.ts';
import type { Log } from '../../shared/log.ts';
import type { RedisAddress, RedisClient } from '../../shared/redis/connection.ts';
import type { Config } from '../../shared/settings/config.ts';
import { Lane } from '../../workers/compiling/lane.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { HttpApp } from '../http/app.ts';
import type { Subscriber } from '../redis/subscriber.ts';
import { Desk } from './desk.ts';
import { Follower } from './follower.ts';
import { type GatewayFigures, Heart } from './heartbeat.ts';
import { Live } from './live.ts';
import { Merger } from './merger.ts';
import { RecentTraffic } from './recent-traffic.ts';
import { dictionaryRoutes } from './routes.ts';
import { type QueueFigures, statusRoutes } from './status-routes.ts';

export interface DictionaryParts {
  config: Config;
  log: Log;
  address: RedisAddress;
  redis: RedisClient;
  subscriber: Subscriber;
  gatewayId: string;
  pool: Pool;
  status: { gateway(): GatewayFigures; queue(): Promise<QueueFigures> };
}

export interface Dictionaries {
  routes(app: HttpApp): Promise<void>;
  /** Sees every checked message, and keeps the latest for previews. */
  observe(text: string, room: string | undefined, roles: readonly string[] | undefined): void;
  stop(): Promise<void>;
}

/** Resolves once the first dictionaries are live, from the cache or from Redis, or once neither has any to give. */
export async function startDictionaries(parts: DictionaryParts): Promise<Dictionaries> {
  const { config, log, address, redis, subscriber, gatewayId, pool, status } = parts;
  const store = new Store(redis, config);
  // Separate lanes, so that a small change goes live while a merge, a large upload or a preview is under way.
  const compiler = new Lane({ name: 'compile', config, address, log, keepWarm: true });
  const merging = new Lane({ name: 'merge', config, address, log });
  const writer = new Lane({ name: 'write', config, address, log });
  const reader = new Lane({ name: 'read', config, address, log });

  const live = new Live({ pool, compiler, log });
  const follower: Follower = new Follower({
    store,
    live,
    compiler,
    log,
    onChecked() {
      if (!live.running) return;
      heart.announce(live.running);
      void merger.consider(live.running);
    },
  });
  const merger = new Merger({ redis, lane: merging, log, offer: (base) => follower.offer(base) });
  const fault = () => follower.fault ?? live.cacheFault;
  const heart = new Heart({ fleet: store.fleet, gatewayId, figures: status.gateway, fault });
  const traffic = new RecentTraffic(config.previewMessages);
  const desk = new Desk({ config, log, store, live, follower, heart, traffic, writer, reader });

  await live.resume();
  await subscriber.subscribe(CHANNEL, () => follower.check());
  subscriber.onReconnect(() => follower.check());
  await follower.check();
  follower.start();

  return {
    async routes(app) {
      await dictionaryRoutes(app, { desk, store, config });
      statusRoutes(app, { desk, store, queue: status.queue });
      // The gateway knows its address only once it listens.
      app.server.once('listening', () => setImmediate(() => heart.beat()));
    },
    observe: (text, room, roles) => traffic.observe(text, room, roles),
    async stop() {
      follower.stop();
      merger.stop();
      subscriber.unsubscribe(CHANNEL);
      await Promise.all([heart, compiler, merging, writer, reader].map((part) => part.stop()));
    },
  };
}

import type { ReadBlob } from '../../shared/dictionary/store/blobs.ts';
import { Store } from '../../shared/dictionary/store/store.ts';
import { openRedis, type RedisAddress, type RedisClient, whenReady } from '../../shared/redis/connection.ts';
import { redisUnavailable } from '../../shared/redis/outage.ts';
import type { Config } from '../../shared/settings/config.ts';
import { Cache } from './cache.ts';

export interface TaskContextOptions {
  config: Config;
  address: RedisAddress;
}

const CONNECT_MS = 3000;
/** Each edit reads the earlier edits again, so small blobs are kept in memory, within these limits. */
const REMEMBERED = { blobs: 5000, characters: 2000 };

/** Holds what the tasks of one thread share: its own connection to the store, and the cache. */
export class TaskContext {
  readonly config: Config;
  readonly cache: Cache;
  readonly #redis: RedisClient;
  readonly #store: Store;
  readonly #remembered = new Map<string, string[]>();

  constructor({ config, address }: TaskContextOptions) {
    this.config = config;
    this.cache = new Cache(config.dataDir);
    this.#redis = openRedis(address, { purpose: 'commands' });
    this.#store = new Store(this.#redis, config);
  }

  async store(): Promise<Store> {
    if (await whenReady(this.#redis, CONNECT_MS)) return this.#store;
    throw redisUnavailable();
  }

  /** Reads a blob from the cache if it is there, and otherwise from Redis. */
  readonly read: ReadBlob = async (id) => {
    const parts = this.#remembered.get(id) ?? this.cache.readBlob(id) ?? (await (await this.store()).blobs.read(id));
    if (parts.length === 1 && parts[0].length <= REMEMBERED.characters) {
      if (this.#remembered.size === REMEMBERED.blobs) this.#remembered.clear();
      this.#remembered.set(id, parts);
    }
    return parts;
  };

  /** Reads a blob and caches a snapshot at once, because Redis may lose it before the compile ends. */
  readonly readAndKeep: ReadBlob = async (id) => {
    const parts = await this.read(id);
    try {
      if (parts.length > 1 && !this.cache.hasBlob(id)) this.cache.writeBlob(id, parts);
    } catch {
      // The error is ignored, because saving the cache tries again and reports it.
    }
    return parts;
  };
}

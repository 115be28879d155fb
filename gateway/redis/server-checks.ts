import { Cluster, type Redis } from 'ioredis';
import type { Log } from '../../shared/log.ts';
import { isReady, onNewServer, type RedisClient } from '../../shared/redis/connection.ts';
import { versionFault } from '../embedded-redis/version.ts';

const primariesOf = (redis: RedisClient): Redis[] => (redis instanceof Cluster ? redis.nodes('master') : [redis]);
const fieldOf = (info: string, name: string) => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
const versionFaultIn = (info: string, redis: RedisClient) =>
  versionFault(fieldOf(info, 'redis_version'), redis instanceof Cluster ? 'cluster' : 'standalone');

/** Says what is wrong with the version of a connected Redis, or returns `undefined` if it is fine or does not say. */
export async function findVersionFault(redis: RedisClient): Promise<string | undefined> {
  const infos = await Promise.all(primariesOf(redis).map((node) => node.info('server').catch(() => '')));
  return infos.map((info) => versionFaultIn(info, redis)).find(Boolean);
}

/**
 * Warns about Redis settings that can lose cases, at start-up and after each reconnection. It reads `INFO`, because
 * hosted servers often forbid `CONFIG`.
 */
export function watchRedisSettings(redis: RedisClient, log: Log): void {
  const warned = new Set<string>();
  async function check(node: Redis): Promise<void> {
    const info = await node.info().catch(() => '');
    for (const warning of warningsFor(info, redis)) {
      if (!warned.has(warning)) log.warn(warning);
      warned.add(warning);
    }
  }
  const checkAll = () => void Promise.all(primariesOf(redis).map(check));
  onNewServer(redis, checkAll);
  if (isReady(redis)) checkAll();
}

function* warningsFor(info: string, redis: RedisClient): Generator<string> {
  const fault = versionFaultIn(info, redis);
  if (fault) yield `Redis ${fault}; review and sanctions will fail until it is upgraded`;
  const policy = fieldOf(info, 'maxmemory_policy');
  if (policy && policy !== 'noeviction') {
    yield `Redis may evict cases and dictionaries (maxmemory-policy is ${policy}); set it to noeviction`;
  }
  if (fieldOf(info, 'aof_enabled') === '0')
    yield 'Redis keeps no append-only file, so a restart loses cases and dictionaries; set appendonly yes';
}

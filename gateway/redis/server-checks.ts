import { Cluster, type Redis } from 'ioredis';
import type { Log } from '../../shared/log.ts';
import { isReady, onNewServer, type RedisClient } from '../../shared/redis/connection.ts';

/**
 * Warns about Redis settings that can lose cases, at start-up and after each reconnection. It reads `INFO`, because
 * hosted servers often forbid `CONFIG`.
 */
export function watchRedisSettings(redis: RedisClient, log: Log): void {
  const warned = new Set<string>();
  async function check(node: Redis): Promise<void> {
    const info = await node.info().catch(() => '');
    for (const warning of warningsFor(info)) {
      if (!warned.has(warning)) log.warn(warning);
      warned.add(warning);
    }
  }
  const checkAll = () => void Promise.all((redis instanceof Cluster ? redis.nodes('master') : [redis]).map(check));
  onNewServer(redis, checkAll);
  if (isReady(redis)) checkAll();
}

function* warningsFor(info: string): Generator<string> {
  const field = (name: string) => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
  const policy = field('maxmemory_policy');
  if (policy && policy !== 'noeviction') {
    yield `Redis may evict cases and dictionaries (maxmemory-policy is ${policy}); set it to noeviction`;
  }
  if (field('aof_enabled') === '0')
    yield 'Redis keeps no append-only file, so a restart loses cases and dictionaries; set appendonly yes';
}

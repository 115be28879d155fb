import { HushgateError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { describeRedis } from '../../shared/redis/address.ts';
import {
  isRefusedDatabase,
  openRedis,
  parseRedisUrl,
  type RedisAddress,
  type RedisClient,
  whenReady,
} from '../../shared/redis/connection.ts';
import type { Config } from '../../shared/settings/config.ts';
import { startEmbeddedRedis } from '../embedded-redis/server.ts';
import { findVersionFault, watchRedisSettings } from './server-checks.ts';

/**
 * If Redis has not answered in this time, the gateway starts without it and uses the dictionaries in its data folder.
 */
const FIRST_CONTACT_MS = 3000;
const REFUSED_CREDENTIALS = /WRONGPASS|NOAUTH|invalid password/;

interface GatewayRedis {
  address: RedisAddress;
  redis: RedisClient;
  stop(): Promise<void>;
}

/**
 * Connects to the configured Redis, or starts an embedded one. An unreachable Redis is retried in the background. A
 * Redis that refuses the credentials or the database stops the start, because a setting is wrong.
 */
export async function connectRedis(config: Config, log: Log): Promise<GatewayRedis> {
  const server = config.redisUrl
    ? { url: config.redisUrl, async stop() {} }
    : await startEmbeddedRedis({ dataDir: config.dataDir, maxBytes: config.embeddedRedisMemory, log });
  const address = parseRedisUrl(server.url, config.redisCaFile);
  const redis = openRedis(address, { purpose: 'commands', log });
  async function stop(): Promise<void> {
    redis.disconnect();
    await server.stop();
  }
  const refused = new Promise<string>((resolve) => {
    const check = (error: Error) => {
      if (REFUSED_CREDENTIALS.test(error.message)) resolve('the user name or password');
      else if (isRefusedDatabase(error)) resolve(`database ${address.db} (${error.message})`);
    };
    redis.on('error', check).on('node error', check);
  });
  const outcome = await Promise.race([whenReady(redis, FIRST_CONTACT_MS), refused]);
  if (typeof outcome === 'string') {
    await stop();
    throw new HushgateError(
      'unauthorized',
      `Redis at ${describeRedis(address)} refused ${outcome} in HUSHGATE_REDIS_URL`,
    );
  }
  const fault = outcome && (await findVersionFault(redis));
  if (fault) {
    await stop();
    throw new HushgateError('unavailable', `Redis at ${describeRedis(address)} ${fault}: upgrade it`);
  }
  watchRedisSettings(redis, log);
  return { address, redis, stop };
}

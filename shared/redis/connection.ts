import { isIP } from 'node:net';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import type { RedisAddress } from './address.ts';
import { neverResend, watchPrimaryOf } from './cluster.ts';

export { parseRedisUrl, type RedisAddress } from './address.ts';

export type RedisClient = Redis | Cluster;

/** The braces are a hash tag: on a Cluster all keys share a slot, so one script may touch any of them. */
export const KEY_PREFIX = '{hushgate}';

export const key = (...parts: (string | number)[]): string => [KEY_PREFIX, ...parts].join(':');

/** A connection that waits this long for an answer is closed and opened again. */
const SILENCE_MS = 5000;

export interface OpenOptions {
  /**
   * Connections for `commands` and `subscriber` fail at once while Redis is unreachable, and never resend a command. So
   * commands cannot pile up or run twice. A `blocking` connection is for a BullMQ worker, which retries without limit.
   */
  purpose: 'commands' | 'subscriber' | 'blocking';
  /** This log gets one line when Redis is lost, and one when it is back. */
  log?: { warn(fields: object, message: string): void; info(fields: object, message: string): void };
}

/** Starts connecting, and keeps reconnecting until `disconnect()`. Use `whenReady` before the first command. */
export function openRedis(address: RedisAddress, { purpose, log }: OpenOptions): RedisClient {
  const client = createClient(address, purpose);
  let lost = false;
  const onLost = (error?: Error) => {
    if (!lost) log?.warn({ purpose, cause: error?.message }, 'Redis is out of reach; trying again');
    lost = true;
  };
  const onFound = () => {
    if (lost) log?.info({ purpose }, 'Redis is back');
    lost = false;
  };
  client.on('error', onLost);
  client.on('reconnecting', () => onLost());
  client.on('ready', onFound);
  // If ioredis cannot select the database, it reports the error and continues in database 0, so it is disconnected.
  client.on('error', (error) => isRefusedDatabase(error) && client.disconnect(true));
  if (log && client instanceof Cluster) watchPrimaryOf(client, key(), { lost: onLost, found: onFound });
  return client;
}

export const isRefusedDatabase = (error: Error & { command?: { name: string } }): boolean =>
  error.name === 'ReplyError' && error.command?.name === 'select';

/** Calls the listener whenever the server that holds the keys may have been replaced or restarted. */
export function onNewServer(client: RedisClient, listener: () => void): void {
  client.on('ready', listener);
  if (client instanceof Cluster) watchPrimaryOf(client, key(), { lost() {}, found: listener });
}

export const isReady = (client: RedisClient): boolean => client.status === 'ready';

/** Resolves true once the client takes commands, or false when the time is up. */
export function whenReady(client: RedisClient, timeoutMs: number): Promise<boolean> {
  if (isReady(client)) return Promise.resolve(true);
  return new Promise((resolve) => {
    const settle = () => {
      clearTimeout(timer);
      client.off('ready', settle).off('end', settle);
      resolve(isReady(client));
    };
    const timer = setTimeout(settle, timeoutMs);
    client.on('ready', settle).on('end', settle);
  });
}

const retryDelayMs = (attempt: number): number => Math.min(50 * attempt, 1000) + Math.floor(Math.random() * 50);

function createClient(address: RedisAddress, purpose: OpenOptions['purpose']): RedisClient {
  const { topology, nodes, socketPath, db, username, password, tls, sentinel } = address;
  const enableOfflineQueue = purpose === 'blocking';
  const common = {
    username,
    password,
    tls,
    connectTimeout: SILENCE_MS,
    disconnectTimeout: 200,
    maintNotifications: 'disabled',
    ...(purpose === 'blocking'
      ? { maxRetriesPerRequest: null }
      : { maxRetriesPerRequest: 0, autoResendUnfulfilledCommands: false, socketTimeout: SILENCE_MS }),
  } satisfies RedisOptions;

  if (topology === 'cluster') {
    const cluster = new Cluster(nodes, {
      enableOfflineQueue,
      // A BullMQ worker awaits `connect()`, which never settles if the ready check fails, as it does during a failover.
      enableReadyCheck: purpose !== 'blocking',
      clusterRetryStrategy: retryDelayMs,
      slotsRefreshInterval: SILENCE_MS,
      shardedSubscribers: purpose === 'subscriber',
      shardedSubscriberHealthCheckInterval: 2000,
      // TLS checks the certificate against the host's name, so it must not be swapped for its address.
      ...(tls && { dnsLookup: (host, done) => done(null, host) }),
      redisOptions: common,
    });
    if (purpose === 'commands') neverResend(cluster);
    return cluster;
  }
  const options = {
    ...common,
    db,
    enableOfflineQueue,
    autoResubscribe: false,
    retryStrategy: retryDelayMs,
    // A demoted primary keeps its connections but refuses writes. Reconnecting finds the new primary under the same
    // name.
    reconnectOnError: (error) => error.message.includes('READONLY'),
  } satisfies RedisOptions;
  if (socketPath) return new Redis({ ...options, path: socketPath });
  if (!sentinel) {
    const [{ host, port }] = nodes;
    // Hosted servers can share an address, and need the TLS server name, which ioredis does not send by default.
    return new Redis({ ...options, host, port, tls: tls && { ...tls, servername: isIP(host) ? undefined : host } });
  }
  return new Redis({
    ...options,
    sentinels: nodes,
    name: sentinel.name,
    sentinelUsername: sentinel.username,
    sentinelPassword: sentinel.password,
    sentinelRetryStrategy: retryDelayMs,
    sentinelCommandTimeout: 2000,
    enableTLSForSentinelMode: tls !== undefined,
    sentinelTLS: tls,
    failoverDetector: true,
  });
}

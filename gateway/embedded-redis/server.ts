import { chmod, mkdir } from 'node:fs/promises';
import { connect } from 'node:net';
import { totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import { findRedisServer } from './find.ts';
import { type RedisProcess, spawnRedis } from './process.ts';
import { openSocketFolder } from './socket-folder.ts';

export interface EmbeddedRedisOptions {
  /** The data folder, which the caller must already have locked. */
  dataDir: string;
  /** Its `maxmemory`. The default fits the machine. */
  maxBytes?: number | undefined;
  log: { info(message: string): void; warn(message: string): void };
}

export interface EmbeddedRedis {
  /** The server's address, such as `unix:///srv/.hushgate/redis/redis.sock`. */
  url: string;
  stop(): Promise<void>;
}

const SOCKET = 'redis.sock';
const RESTART_DELAY_MS = 1000;
const LEFTOVER_TIMEOUT_MS = 30_000;
const ARGUMENTS = Object.entries({
  port: '0',
  unixsocket: SOCKET,
  unixsocketperm: '600',
  appendonly: 'yes',
  save: '',
  'maxmemory-policy': 'noeviction',
  // The next settings store each case in Redis's compact encoding, and keep rewrites of the append-only file from
  // slowing a burst of cases.
  'hash-max-ziplist-value': '4096',
  'auto-aof-rewrite-min-size': '512mb',
  rdbcompression: 'no',
}).flatMap(([name, value]) => [`--${name}`, value]);

/**
 * Returns half of the memory of the machine, or of the container if that has less. The other half is for the gateway,
 * and for the copy that Redis makes of itself when it rewrites its file.
 */
const fittingBytes = (): number =>
  Math.floor(Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2);

/**
 * Shuts down a server that a crashed gateway left running, so that two servers never write the same file. Redis closes
 * the connection only when its data is on disk.
 */
function stopLeftover(socketPath: string, folder: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect(socketPath, () => socket.write('SHUTDOWN NOSAVE\r\n'));
    socket.setTimeout(LEFTOVER_TIMEOUT_MS, () => {
      reject(new HushgateError('unavailable', `an earlier Redis in ${folder} does not stop: end that process first`));
      socket.destroy();
    });
    // An error here means that no server is listening, so there is nothing to stop.
    socket.on('error', () => {});
    socket.on('close', () => resolve()).resume();
  });
}

/** Starts a private Redis in the data folder, and starts it again whenever it dies. It opens no TCP port. */
export async function startEmbeddedRedis({
  dataDir,
  maxBytes = fittingBytes(),
  log,
}: EmbeddedRedisOptions): Promise<EmbeddedRedis> {
  const program = await findRedisServer({ log });
  const args = [...ARGUMENTS, '--maxmemory', `${maxBytes}`];
  const folder = resolve(dataDir, 'redis');
  await mkdir(folder, { recursive: true });
  await chmod(folder, 0o700);
  const sockets = openSocketFolder(folder);
  const socketPath = join(sockets.path, SOCKET);

  let server: RedisProcess;
  try {
    await stopLeftover(socketPath, folder);
    server = await spawnRedis(program, args, folder);
  } catch (error) {
    sockets.close();
    throw error;
  }

  const stopping = new AbortController();
  const stopRequested = new Promise((resolve) => stopping.signal.addEventListener('abort', resolve));
  async function keepRunning(): Promise<void> {
    let cause = await Promise.race([server.exited, stopRequested]);
    while (!stopping.signal.aborted) {
      log.warn(`the embedded Redis is down (${cause}); starting it again`);
      try {
        await sleep(RESTART_DELAY_MS, undefined, { signal: stopping.signal });
        server = await spawnRedis(program, args, folder);
        cause = await Promise.race([server.exited, stopRequested]);
      } catch (error) {
        cause = messageOf(error);
      }
    }
    await server.stop();
    sockets.close();
  }
  const stopped = keepRunning();

  return {
    url: `unix://${socketPath}`,
    stop() {
      stopping.abort();
      return stopped;
    },
  };
}

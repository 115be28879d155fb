import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findRedisServer } from '../../gateway/embedded-redis/find.ts';
import { type RedisProcess, spawnRedis } from '../../gateway/embedded-redis/process.ts';
import type { RedisProgram } from '../../gateway/embedded-redis/unpack.ts';

export interface RedisOptions {
  /** More arguments, which win over the defaults: `['--requirepass', 'x']`, `['--sentinel']`. */
  args?: string[] | ((port: number) => string[]);
  /** The text of its configuration file, which Sentinel needs. */
  config?: string;
  port?: number;
  /** Another server to run, such as Valkey. */
  program?: RedisProgram;
}

export type TestRedis = Awaited<ReturnType<typeof startRedis>>;

/** A loopback port that was free a moment ago. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A real, append-only server on loopback. It ends with the test process at the latest. */
export async function startRedis({ args = [], config = '', port: fixedPort, program: other }: RedisOptions = {}) {
  const program = other ?? (await findRedisServer());
  const dir = await mkdtemp(join(tmpdir(), 'hushgate-redis-'));
  const file = join(dir, 'redis.conf');
  await writeFile(file, config);
  let port: number;
  let server: RedisProcess;

  async function start() {
    const extra = typeof args === 'function' ? args(port) : args;
    const storage = extra.includes('--sentinel') ? [] : ['--appendonly', 'yes', '--save', ''];
    server = await spawnRedis(program, [file, '--bind', '127.0.0.1', '--port', `${port}`, ...storage, ...extra], dir);
  }

  for (let attempt = 1; ; attempt++) {
    port = fixedPort ?? (await freePort());
    try {
      await start();
      break;
    } catch (error) {
      // Someone else took the port first, or it is too high for a Cluster's second port.
      if (fixedPort || attempt === 20 || !/port|already in use/i.test(String(error))) throw error;
    }
  }

  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    dir,
    get pid() {
      return server.pid;
    },
    /** Starts it again after `stop` or `kill`, on the same port and with the same data. */
    start,
    stop: () => server.stop(),
    kill: () => server.stop('SIGKILL'),
    /** Keeps its connections open and answers nothing, until `thaw`. */
    freeze: () => void process.kill(server.pid, 'SIGSTOP'),
    thaw: () => void process.kill(server.pid, 'SIGCONT'),
    /** Stops it and starts it again, with its data or with none. */
    async restart({ empty = false } = {}) {
      await server.stop();
      for (const name of empty ? ['appendonlydir', 'appendonly.aof', 'dump.rdb'] : []) {
        await rm(join(dir, name), { recursive: true, force: true });
      }
      await start();
    },
  };
}

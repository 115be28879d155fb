// Two gateways on one Redis, and the faults that befall them.
import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { derivePlayerSecret, type Role, signToken } from '../../gateway/access/tokens.ts';
import { packageFile } from '../../shared/package-file.ts';
import { startRedis } from '../../test/harness/redis.ts';
import { type ServerProcess, startProcess } from '../gateway/process.ts';

const SECRET = randomBytes(32).toString('hex');
const COLLECTOR = new URL('collector.js', import.meta.url).href;
const TOKEN_MS = 365 * 86_400_000;

export function tokenFor(role: Role, sub: string = role): Promise<string> {
  const secrets = { staff: [SECRET], player: [derivePlayerSecret(SECRET)] };
  return signToken({ role, sub, rooms: role === 'player' ? ['*'] : undefined }, TOKEN_MS, secrets);
}

export async function startStage(outageMs: number) {
  const folder = await mkdtemp(join(tmpdir(), 'hushgate-soak-'));
  const redis = await startRedis();
  const serve = [packageFile('dist/gateway/cli/main.js'), 'serve', '--port=0', '--builtin=none', '--threads=1'];
  const start = (name: string) =>
    startProcess(['--import', COLLECTOR, ...serve, `--data-dir=${join(folder, name)}`, `--redis-url=${redis.url}`], {
      HUSHGATE_SECRET: SECRET,
    });
  const steady = await start('steady');
  let unlucky: ServerProcess | undefined = await start('unlucky');

  async function restart(signal: NodeJS.Signals): Promise<void> {
    const stopping = unlucky;
    unlucky = undefined;
    await stopping?.stop(signal);
    unlucky = await start('unlucky');
  }

  const faults: Record<string, () => Promise<void>> = {
    'kill -9 of a gateway': () => restart('SIGKILL'),
    async 'Redis frozen'() {
      redis.freeze();
      await sleep(outageMs);
      redis.thaw();
    },
    'SIGTERM of a gateway': () => restart('SIGTERM'),
    async 'kill -9 of Redis, then of a gateway'() {
      await redis.kill();
      await sleep(outageMs);
      await restart('SIGKILL');
      await redis.start();
    },
  };

  return {
    /** It runs from start to end, so a leak has the time to show. */
    steady,
    unluckyUrl: () => unlucky?.url,
    faults,
    /** Stores a dictionary, and waits until both gateways run it. False if Redis is away. */
    async push(name: string, dictionary: object): Promise<boolean> {
      const response = await fetch(`${steady.url}/v1/dictionaries/${name}?wait=true`, {
        method: 'PUT',
        headers: { authorization: `Bearer ${await tokenFor('ops')}`, 'content-type': 'application/json' },
        body: JSON.stringify(dictionary),
      });
      const answer = await response.text();
      if (!response.ok && response.status !== 503) throw new Error(`the dictionary was refused: ${answer}`);
      return response.ok;
    },
    async stop(): Promise<void> {
      await Promise.all([steady.stop(), unlucky?.stop()]);
      await redis.kill();
      for (const path of [folder, redis.dir]) await rm(path, { recursive: true, force: true });
    },
  };
}

export type Stage = Awaited<ReturnType<typeof startStage>>;

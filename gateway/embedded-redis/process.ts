import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { HushgateError } from '../../shared/errors.ts';
import type { RedisProgram } from './unpack.ts';

export interface RedisProcess {
  pid: number;
  /** Resolves once the server has gone, with its last words. */
  exited: Promise<string>;
  /** Signals the server, and waits until it has gone. */
  stop(signal?: 'SIGTERM' | 'SIGKILL'): Promise<void>;
}

const READY = /ready to accept connections|Sentinel ID is/i;
const LOG_PREFIX = /^\d+:\w \d+ \w+ \d+ [\d:.]+ . /;
const STOP_TIMEOUT_MS = 20_000;

/**
 * Stops the server if this process dies first, even by `kill -9`: the kernel then closes the pipe that the shell
 * is reading. Returns the function that calls the watch off.
 */
function watchOver(pid: number): () => void {
  const script = `read line || { kill -TERM ${pid}; kill -CONT ${pid}; }`;
  const shell = spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  // Without the watch Redis still works, and the next start replaces a server that was left over.
  shell.on('error', () => {});
  shell.stdin.on('error', () => {});
  return () => shell.stdin.end('\n');
}

/**
 * Runs a server in `folder` and resolves when it has loaded its data. It gets a process group of its own: Ctrl-C
 * reaches the whole group of the gateway, which still has its journal to flush.
 */
export async function spawnRedis(program: RedisProgram, args: string[], folder: string): Promise<RedisProcess> {
  const child = spawn(program.command, args, {
    cwd: folder,
    // Redis refuses to start under a locale that is not installed.
    env: { ...program.env, LC_ALL: 'C' },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let lastLines: string[] = [];
  child.on('error', (error) => lastLines.push(error.message));
  const exited = new Promise<string>((resolve) => {
    child.once('close', (_code, signal) => resolve(signal ? `killed by ${signal}` : lastLines.join(' ')));
  });
  const { pid } = child;
  if (pid !== undefined) child.once('exit', watchOver(pid));

  const ready = new Promise<undefined>((resolve) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => {
        if (line) lastLines = [...lastLines.slice(-2), line.replace(LOG_PREFIX, '')];
        if (READY.test(line)) resolve(undefined);
      });
    }
  });
  const failure = await Promise.race([ready, exited]);
  if (failure !== undefined || pid === undefined) {
    throw new HushgateError('unavailable', `Redis could not start in ${folder}: ${failure}`);
  }

  return {
    pid,
    exited,
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      child.kill('SIGCONT');
      const timer = setTimeout(() => child.kill('SIGKILL'), STOP_TIMEOUT_MS);
      await exited;
      clearTimeout(timer);
    },
  };
}

import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { HushgateError } from '../../shared/errors.ts';
import type { RedisProgram } from './unpack.ts';

export interface RedisProcess {
  pid: number;
  /** Resolves when the server has exited, with the last lines of its output or the signal that killed it. */
  exited: Promise<string>;
  /** Sends the server a signal, and waits until it has exited. */
  stop(signal?: 'SIGTERM' | 'SIGKILL'): Promise<void>;
}

const READY = /ready to accept connections|Sentinel ID is/i;
const LOG_PREFIX = /^\d+:\w \d+ \w+ \d+ [\d:.]+ . /;
const STOP_TIMEOUT_MS = 20_000;

/**
 * Starts a shell that stops the server if this process dies first, even by `kill -9`. The shell notices because the
 * kernel closes the pipe that it reads. The returned function ends the shell and leaves the server alone.
 */
function stopWithThisProcess(pid: number): () => void {
  const script = `read line || { kill -TERM ${pid}; kill -CONT ${pid}; }`;
  const shell = spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  // Redis works even if the shell fails. The next start then replaces any server that was left running.
  shell.on('error', () => {});
  shell.stdin.on('error', () => {});
  return () => shell.stdin.end('\n');
}

/**
 * Runs a server in `folder`, and resolves when it has loaded its data. The server gets its own process group, because
 * Ctrl-C reaches the gateway's whole group, and the gateway still needs Redis to ship its journal.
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
  if (pid !== undefined) child.once('exit', stopWithThisProcess(pid));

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

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { tokenFor } from '../harness/gateway.ts';

/** Starts a file of examples/ as its reader would, for the length of one test. Resolves when it says that it listens. */
export async function runExample(name: string, { url, redisUrl }: { url: string; redisUrl: string }) {
  const settings = { HUSHGATE_URL: url, HUSHGATE_REDIS_URL: redisUrl, HUSHGATE_TOKEN: await tokenFor('server') };
  const child = spawn(process.execPath, [packageFile(`examples/${name}`)], {
    env: { ...process.env, ...settings, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit').then(([code]) => code);
  const [line] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    exited.then((code) => Promise.reject(new Error(`${name} ended with ${code}`))),
  ]);
  return { address: line.replace('Listening on ', ''), stop: () => child.kill() && exited };
}

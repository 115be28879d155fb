import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Usage } from './probe.ts';

export interface ServerProcess {
  url: string;
  /** With `collect`, after a garbage collection. */
  usage(collect?: boolean): Promise<Usage>;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** Runs a server in a process of its own, and resolves once it listens. */
export async function startProcess(args: string[], env: Record<string, string> = {}): Promise<ServerProcess> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('HUSHGATE_'));
  const probe = new URL('probe.js', import.meta.url).href;
  const child = spawn(process.execPath, ['--expose-gc', '--import', probe, ...args], {
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const exited = once(child, 'exit');
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout as Readable).on('line', (line) => {
      const { msg, url, level } = JSON.parse(line);
      if (msg === 'Listening') resolve(url);
      else if (level >= 40) console.error(line);
    });
    exited.then(([code]) => reject(new Error(`${args[0]} ended with ${code}`)));
  });
  return {
    url,
    async usage(collect = false) {
      child.send({ collect });
      return (await once(child, 'message'))[0];
    },
    async stop(signal) {
      child.kill(signal);
      await exited;
    },
  };
}

// Only one gateway may use a data folder. The lock is a listening socket inside the folder. Unlike a process id, a
// socket is closed by the kernel when its owner dies, and it works across containers that mount the same folder.

import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readdir, realpath, rename, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError, messageOf } from '../shared/errors.ts';
import { openSocketFolder } from './embedded-redis/socket-folder.ts';

export interface FolderClaim {
  release(): Promise<void>;
}

const ATTEMPTS = 6;
const MAX_PAUSE_MS = 100;

async function listen(path: string): Promise<Server> {
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(path), 'listening');
  return server;
}

function isListening(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', ({ code }: NodeJS.ErrnoException) => resolve(code !== 'ECONNREFUSED' && code !== 'ENOENT'));
  });
}

/**
 * Creates our own socket and then looks for the sockets of other gateways. If two gateways do this at once, at least
 * one sees the other and withdraws. Names are never reused, so removing a dead socket cannot remove a live one.
 */
async function claimWithSocket(folder: string): Promise<FolderClaim | undefined> {
  const locks = join(folder, 'lock');
  await mkdir(locks, { recursive: true });
  const sockets = openSocketFolder(locks);
  const name = `${randomBytes(6).toString('hex')}.sock`;
  let server: Server | undefined;
  let released: Promise<void> | undefined;
  const withdraw = async () => {
    server?.close();
    sockets.close();
    await rm(join(locks, name), { force: true });
  };

  try {
    // The socket gets its final name only after it listens. Before that, another gateway would remove it as dead.
    server = await listen(join(sockets.path, `${name}.new`));
    await rename(join(locks, `${name}.new`), join(locks, name));
    for (const other of await readdir(locks)) {
      if (other === name || !other.endsWith('.sock')) continue;
      if (await isListening(join(sockets.path, other))) {
        await withdraw();
        return undefined;
      }
      await rm(join(locks, other), { force: true });
    }
  } catch (error) {
    await withdraw();
    throw error;
  }
  return { release: () => (released ??= withdraw()) };
}

/**
 * Windows has no sockets in folders. A named pipe is used instead: it has one owner, and disappears when that owner
 * exits.
 */
async function claimWithPipe(folder: string): Promise<FolderClaim | undefined> {
  const digest = createHash('sha256').update((await realpath(folder)).toLowerCase());
  try {
    const server = await listen(`\\\\.\\pipe\\hushgate-${digest.digest('hex')}`);
    return { release: async () => void server.close() };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
}

/** Creates the data folder if it is missing, and locks it until `release` is called or this process ends. */
export async function claimDataFolder(path: string): Promise<FolderClaim> {
  const folder = resolve(path);
  const remedy = 'choose another with --data-dir or HUSHGATE_DATA_DIR';
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const claim = await (process.platform === 'win32' ? claimWithPipe(folder) : claimWithSocket(folder));
      if (claim) return claim;
      await sleep(Math.random() * MAX_PAUSE_MS);
    }
  } catch (error) {
    const message = `the data folder ${folder} cannot be used (${messageOf(error)}): ${remedy}`;
    throw new HushgateError('unavailable', message, { cause: error });
  }
  throw new HushgateError('conflict', `the data folder ${folder} is in use by another gateway: stop it, or ${remedy}`);
}

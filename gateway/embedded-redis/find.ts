import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import { describeSystem, installCommand } from './system.ts';
import { type RedisProgram, unpackedProgram, unpackRedis } from './unpack.ts';
import { versionFault } from './version.ts';

export interface FindOptions {
  log?: { info(message: string): void };
  /** The environment from which `PATH` and `XDG_CACHE_HOME` are read. */
  env?: NodeJS.ProcessEnv;
}

/** Runs the program to ask its version. The result is `undefined` if it does not run, and has a `fault` if it is too old. */
async function examine(program: RedisProgram): Promise<{ fault: string | undefined } | undefined> {
  try {
    const { stdout } = await promisify(execFile)(program.command, ['--version'], { env: program.env });
    return { fault: versionFault(/\bv=(\S+)/.exec(stdout)?.[1], 'standalone') };
  } catch (error) {
    // These errors mean that the system is short of resources. The program may be fine, so its cached copy must be
    // kept.
    if (['EAGAIN', 'EMFILE', 'ENOMEM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return undefined;
  }
}

/**
 * Finds a Redis server that runs on this machine. It prefers one on `PATH`. On Debian and Ubuntu it can otherwise
 * unpack the system's package into a cache folder.
 */
export async function findRedisServer({ log, env = process.env }: FindOptions = {}): Promise<RedisProgram> {
  let problem = 'Redis is not on PATH';
  for (const command of ['redis-server', 'valkey-server']) {
    const found = await examine({ command, env });
    if (found && !found.fault) return { command, env };
    if (found) problem = `The ${command} on PATH ${found.fault}`;
  }

  const system = describeSystem();
  const remedy = `install it with "${installCommand(system)}", or set HUSHGATE_REDIS_URL to a running one`;
  if (!system.family.includes('debian')) throw new HushgateError('unavailable', `${problem}: ${remedy}`);

  const cache = join(env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hushgate');
  const folder = join(cache, `redis-${system.release}-${process.arch}`);
  const { program, fault } = await unpackOnce(folder, env, () =>
    log?.info(`${problem}: unpacking the system's redis-tools package into ${folder} (once, without root)`),
  ).catch((error) => {
    const message = `${problem}, and the system's package could not be fetched (${messageOf(error)}): ${remedy}`;
    throw new HushgateError('unavailable', message, { cause: error });
  });
  if (!fault) return program;
  throw new HushgateError(
    'unavailable',
    `This system's Redis package ${fault}: put a newer redis-server or valkey-server on PATH, or set HUSHGATE_REDIS_URL`,
  );
}

/** Returns the copy in the cache folder. It is unpacked first if it is missing or no longer runs. */
async function unpackOnce(folder: string, env: NodeJS.ProcessEnv, announce: () => void) {
  async function cached() {
    const program = await unpackedProgram(folder, env);
    const found = program && (await examine(program));
    if (program && !found) await rm(folder, { recursive: true, force: true });
    return program && found && { program, ...found };
  }
  const earlier = await cached();
  if (earlier) return earlier;
  announce();
  await unpackRedis(folder, env);
  const fresh = await cached();
  if (fresh) return fresh;
  throw new Error(`the copy in ${folder} does not run`);
}

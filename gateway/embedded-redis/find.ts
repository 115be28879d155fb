import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import { describeSystem, installCommand } from './system.ts';
import { type RedisProgram, unpackedProgram, unpackRedis } from './unpack.ts';

export interface FindOptions {
  log?: { info(message: string): void };
  /** The environment from which `PATH` and `XDG_CACHE_HOME` are read. */
  env?: NodeJS.ProcessEnv;
}

async function runs(program: RedisProgram): Promise<boolean> {
  try {
    await promisify(execFile)(program.command, ['--version'], { env: program.env });
    return true;
  } catch (error) {
    // These errors mean that the system is short of resources. The program may be fine, so its cached copy must be
    // kept.
    if (['EAGAIN', 'EMFILE', 'ENOMEM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return false;
  }
}

/**
 * Finds a Redis server that runs on this machine. It prefers one on `PATH`. On Debian and Ubuntu it can otherwise
 * unpack the system's package into a cache folder.
 */
export async function findRedisServer({ log, env = process.env }: FindOptions = {}): Promise<RedisProgram> {
  for (const command of ['redis-server', 'valkey-server']) {
    if (await runs({ command, env })) return { command, env };
  }

  const system = describeSystem();
  const remedy = `install it with "${installCommand(system)}", or set HUSHGATE_REDIS_URL to a running one`;
  if (!system.family.includes('debian')) throw new HushgateError('unavailable', `Redis is not on PATH: ${remedy}`);

  const cache = join(env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hushgate');
  const folder = join(cache, `redis-${system.release}-${process.arch}`);
  try {
    const cached = await unpackedProgram(folder, env);
    if (cached && (await runs(cached))) return cached;
    if (cached) await rm(folder, { recursive: true, force: true });

    log?.info(`Redis is not on PATH: unpacking the system's redis-tools package into ${folder} (once, without root)`);
    await unpackRedis(folder, env);
    const program = await unpackedProgram(folder, env);
    if (program && (await runs(program))) return program;
    throw new Error(`the copy in ${folder} does not run`);
  } catch (error) {
    const message = `Redis is not on PATH and could not be fetched (${messageOf(error)}): ${remedy}`;
    throw new HushgateError('unavailable', message, { cause: error });
  }
}

import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, symlink, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** The command that starts a Redis server, and the environment that it needs. */
export interface RedisProgram {
  command: string;
  env: NodeJS.ProcessEnv;
}

const STEP_TIMEOUT_MS = 300_000;

/** Returns the server in a folder that `unpackRedis` filled, or `undefined` if the folder does not exist. */
export async function unpackedProgram(folder: string, env: NodeJS.ProcessEnv): Promise<RedisProgram | undefined> {
  if (!existsSync(folder)) return undefined;
  const files = await readdir(folder, { recursive: true });
  const libraries = files.filter((file) => /\.so(\.\d+)*$/.test(file)).map((file) => join(folder, dirname(file)));
  const path = [...new Set(libraries), env.LD_LIBRARY_PATH].filter(Boolean).join(':');
  return { command: join(folder, 'usr/bin/redis-server'), env: { ...env, LD_LIBRARY_PATH: path } };
}

/**
 * Unpacks the `redis-tools` package and the libraries that this machine lacks into `folder`. apt checks the
 * signatures as usual but keeps its lists in a scratch folder, so this needs no root and leaves the system alone.
 * The folder appears in one rename: of several fetches at once, the first to finish wins and the rest use its copy.
 */
export async function unpackRedis(folder: string, env: NodeJS.ProcessEnv): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const scratch = await mkdtemp(`${folder}.partial-`);
  const run = (command: string, ...args: string[]) =>
    new Promise<string>((resolve, reject) => {
      const options = { cwd: scratch, env: { ...env, LC_ALL: 'C' }, timeout: STEP_TIMEOUT_MS };
      execFile(command, args, options, (error, stdout, stderr) => {
        if (error) reject(new Error(`${command}: ${(stderr.trim() || error.message).split('\n').at(-1)}`));
        else resolve(stdout);
      });
    });
  const settings = join(scratch, 'apt.conf');
  const apt = (...args: string[]) => run('apt-get', '-q', '-c', settings, ...args);

  try {
    await mkdir(join(scratch, 'lists/partial'), { recursive: true });
    await mkdir(join(scratch, 'cache/archives/partial'), { recursive: true });
    await writeFile(
      settings,
      `Dir::State::Lists "${scratch}/lists";
      Dir::Cache "${scratch}/cache";
      Acquire::Languages "none";
      #clear APT::Update::Pre-Invoke;
      #clear APT::Update::Post-Invoke;
      #clear APT::Update::Post-Invoke-Success;\n`,
    );
    // One broken third-party source makes the update fail, although the lists that are needed here were downloaded.
    const updateError = await apt('update').then(
      () => undefined,
      (error: unknown) => error,
    );
    const plan = await apt('install', '--simulate', '--no-install-recommends', 'redis-tools').catch((error) => {
      throw updateError ?? error;
    });
    const libraries = [...plan.matchAll(/^Inst (lib\S+) \(/gm)].map((match) => match[1]);
    await apt('download', 'redis-tools', ...libraries);

    const tree = join(scratch, 'tree');
    for (const file of await readdir(scratch)) {
      if (file.endsWith('.deb')) await run('dpkg-deb', '--extract', file, tree);
    }
    // Debian ships one binary for both programs. It acts as the server when it is started under that name.
    await symlink('redis-check-rdb', join(tree, 'usr/bin/redis-server'));
    await rename(tree, folder).catch((error) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

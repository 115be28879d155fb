import { execFile } from 'node:child_process';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { packageFile } from '../../shared/package-file.ts';

export const ROOT = dirname(packageFile('package.json'));

/** As in a user's shell, nothing that `npm test` set points back at this checkout. */
export const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(HUSHGATE_|npm_config_local_prefix|NODE_PATH|NODE_ENV)/.test(name)),
);

export async function run(cwd: string, command: string, ...args: string[]) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout.trim();
}

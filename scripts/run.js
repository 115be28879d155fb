import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

/** Runs a command at the root. It explains its own failure, so this process just ends with the same status. */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** The script behind a command of an installed package. */
export function binOf(name, command = name) {
  return join(root, 'node_modules', name, readJson('node_modules', name, 'package.json').bin[command]);
}

export const tsc = (...args) => run(process.execPath, [binOf('typescript', 'tsc'), ...args]);

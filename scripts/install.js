// Installs the dependencies unless they are current. Like every script here that runs first, it needs only Node.
import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, root, run } from './run.js';

const needed = readJson('package.json').engines.node.replace('>=', '');
if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) < 0) {
  console.error(`hushgate needs Node ${needed} or later; this is ${process.versions.node}`);
  process.exit(1);
}

function isCurrent() {
  // npm writes this file last, so an install that was cut short has none.
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  // A linked folder belongs to another checkout, and `npm ci` would empty it.
  if (lstatSync(join(root, 'node_modules')).isSymbolicLink()) return true;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(([path, { version, optional }]) => {
    if (path === '') return true;
    return path in installed ? installed[path].version === version && existsSync(join(root, path)) : optional;
  });
}

if (!isCurrent()) {
  console.error('Installing dependencies...');
  // No dependency needs its install script. npm's report goes to standard error, to keep standard output for logs.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', [], { shell: true, stdio: ['ignore', 2, 2] });
}

// Builds into a scratch folder, then makes dist/ equal to it. No file outlives its source, a failed build changes
// nothing, and a gateway that runs from dist/ meanwhile never meets a missing or half-written file.
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import './install.js';
import { readJson, root, run, tsc } from './run.js';
import { writeSmallPackages } from './small-packages.js';

const dist = join(root, 'dist');
const scratch = mkdtempSync(join(root, '.build-'));
const removeScratch = () => rmSync(scratch, { recursive: true, force: true });
process.once('exit', removeScratch);

await import('./generate/index.js');
// A coverage report names the lines of the source, for which it needs source maps and modules that are not joined.
const isForCoverage = Boolean(process.env.NODE_V8_COVERAGE);
tsc('--outDir', scratch, ...(isForCoverage ? ['--sourceMap'] : []));
await (await import('./default-tables.js')).writeDefaultTables(scratch);
if (!isForCoverage) await (await import('./join-modules.js')).joinModules(scratch);
writeSmallPackages(scratch);
run(process.execPath, ['gateway/console/build.js', join(scratch, 'gateway/console')]);
// Lua scripts are read at run time, from beside the compiled code.
for (const layer of ['gateway', 'workers', 'shared']) {
  for (const name of readdirSync(join(root, layer), { recursive: true })) {
    if (name.endsWith('.lua')) cpSync(join(root, layer, name), join(scratch, layer, name));
  }
}

const built = new Set();
for (const entry of readdirSync(scratch, { recursive: true, withFileTypes: true })) {
  const from = join(entry.parentPath, entry.name);
  const to = join(dist, relative(scratch, from));
  built.add(to);
  if (entry.isDirectory() || (existsSync(to) && readFileSync(to).equals(readFileSync(from)))) continue;
  mkdirSync(dirname(to), { recursive: true });
  renameSync(from, to);
}
for (const name of readdirSync(dist, { recursive: true })) {
  if (!built.has(join(dist, name))) rmSync(join(dist, name), { recursive: true, force: true });
}
chmodSync(join(root, readJson('package.json').bin.hushgate), 0o755);
removeScratch();

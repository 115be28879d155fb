// Writes the modules that hold the library's data, so that the library reads no file and can be bundled.
// Git ignores them. The tables are made again only when a generator or a dependency has changed.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../run.js';
import { builtinEntries, builtinTexts } from './builtin.js';

const HEADER = '// scripts/generate wrote this file. Do not edit it.\n';

/** Makes a folder hold exactly these files. A build that runs at the same time never meets a half-written one. */
function writeFolder(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) {
    const path = join(folder, name);
    if (existsSync(path) && readFileSync(path, 'utf8') === HEADER + text) continue;
    writeFileSync(`${folder}.${process.pid}.tmp`, HEADER + text);
    renameSync(`${folder}.${process.pid}.tmp`, path);
  }
  for (const name of readdirSync(folder)) if (!(name in files)) rmSync(join(folder, name), { force: true });
}

writeFolder(join(root, 'shared/generated'), { 'builtin-texts.ts': builtinTexts() });
writeFolder(join(root, 'shared/builtin'), builtinEntries());

const tables = join(root, 'shared/filter/generated');
const inputs = ['package-lock.json', 'scripts/generate/tables.js'].map((path) => readFileSync(join(root, path)));
const stamp = createHash('sha256').update(Buffer.concat(inputs)).digest('hex');
if (!existsSync(join(tables, stamp))) {
  const { tableModules } = await import('./tables.js');
  writeFolder(tables, { ...(await tableModules()), [stamp]: '' });
}

// Fails unless imports point one way: gateway -> workers -> shared. Takes the folder to check; by default, the root.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { root } from './run.js';

const LAYERS = ['gateway', 'workers', 'shared'];
// Static, dynamic and type imports, re-exports, and a thread's compiled file.
const REFERENCE = /\b(?:from|import|require|packageFile)\s*\(?\s*['"`](\.\.?\/|#package\/|dist\/)([^'"`]*)/g;

const top = resolve(process.argv[2] ?? root);
const faults = [];
let checked = 0;

for (const [depth, layer] of LAYERS.entries()) {
  if (!existsSync(join(top, layer))) continue;
  for (const name of readdirSync(join(top, layer), { recursive: true })) {
    if (!/\.tsx?$/.test(name)) continue;
    const file = join(top, layer, name);
    const source = readFileSync(file, 'utf8');
    for (const { 1: start, 2: rest, index } of source.matchAll(REFERENCE)) {
      const target = start.startsWith('.') ? resolve(dirname(file), start + rest) : join(top, rest);
      const [folder] = relative(top, target).split(sep);
      if (LAYERS.indexOf(folder) >= depth) continue;
      const line = source.slice(0, index).split('\n').length;
      faults.push(`${relative(top, file)}:${line}: ${layer} may not import from ${folder}`);
    }
    checked++;
  }
}

console.log(faults.join('\n') || `Imports point ${LAYERS.join(' -> ')} in ${checked} files.`);
if (faults.length > 0) process.exitCode = 1;

// Checks the layout of the source, in the folder given or else in this project. It has three rules:
// 1. Imports point one way: gateway -> workers -> shared.
// 2. The folders of a layer do not import each other in a cycle.
// 3. A file in shared/ is used by the library, or by both the gateway and the workers.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { root } from './run.js';

const LAYERS = ['gateway', 'workers', 'shared'];
// A program that uses the library starts from an index file in shared/.
const LIBRARY_ENTRY = /^shared\/(.+\/)?index\.ts$/;
// This finds static, dynamic and type imports, re-exports, and the compiled file of a thread.
const REFERENCE = /\b(?:from|import|require|packageFile)\s*\(?\s*['"`](\.\.?\/|#package\/|dist\/)([^'"`]*)/g;

const top = resolve(process.argv[2] ?? root);
const layerOf = (path) => path.split('/')[0];
/** A file directly inside a layer counts as a folder of its own. */
const folderOf = (path) => path.split('/').slice(0, 2).join('/');

/** Maps each source file to its imports. Paths start at the top folder. */
function readImports() {
  const imports = new Map();
  for (const layer of LAYERS.filter((layer) => existsSync(join(top, layer)))) {
    for (const name of readdirSync(join(top, layer), { recursive: true })) {
      if (!/\.tsx?$/.test(name)) continue;
      const file = join(top, layer, name);
      const source = readFileSync(file, 'utf8');
      const pathOf = (absolute) => relative(top, absolute).replaceAll(sep, '/');
      const found = [...source.matchAll(REFERENCE)].map(({ 1: start, 2: rest, index }) => ({
        target: pathOf(start.startsWith('.') ? resolve(dirname(file), start + rest) : join(top, rest)),
        place: `${pathOf(file)}:${source.slice(0, index).split('\n').length}`,
      }));
      imports.set(pathOf(file), found);
    }
  }
  return imports;
}

function* findUpwardImports(imports) {
  for (const [file, found] of imports) {
    for (const { target, place } of found) {
      if (LAYERS.indexOf(layerOf(target)) >= LAYERS.indexOf(layerOf(file))) continue;
      yield `${place}: ${layerOf(file)} may not import from ${layerOf(target)}`;
    }
  }
}

function* findCycles(imports) {
  // For each folder, this holds the other folders that it imports, and one place where it does so.
  const edges = new Map([...imports.keys()].map((file) => [folderOf(file), new Map()]));
  for (const [file, found] of imports) {
    for (const { target, place } of found) {
      if (layerOf(target) !== layerOf(file) || folderOf(target) === folderOf(file)) continue;
      edges.get(folderOf(file)).set(folderOf(target), place);
    }
  }
  const finished = new Set();
  function* visit(folder, path) {
    if (path.includes(folder)) {
      const cycle = [...path.slice(path.indexOf(folder)), folder];
      const places = cycle.slice(1).map((next, at) => edges.get(cycle[at]).get(next));
      yield `${cycle.join(' -> ')} is a cycle (${places.join(', ')})`;
    } else if (!finished.has(folder)) {
      for (const next of edges.get(folder)?.keys() ?? []) yield* visit(next, [...path, folder]);
      finished.add(folder);
    }
  }
  for (const folder of edges.keys()) yield* visit(folder, []);
}

function* findOneSidedFiles(imports) {
  const files = [...imports.keys()];
  const usedBy = (isStart) => {
    const used = new Set(files.filter(isStart));
    for (const file of used) {
      for (const { target } of imports.get(file) ?? []) if (layerOf(target) === 'shared') used.add(target);
    }
    return used;
  };
  const library = usedBy((file) => LIBRARY_ENTRY.test(file));
  const sides = ['gateway', 'workers'].map((side) => ({ side, used: usedBy((file) => layerOf(file) === side) }));
  for (const file of files.filter((file) => layerOf(file) === 'shared' && !library.has(file))) {
    const users = sides.filter(({ used }) => used.has(file));
    if (users.length === 1) yield `${file}: only ${users[0].side} uses this file, so move it there`;
  }
}

const imports = readImports();
const faults = [...findUpwardImports(imports), ...findCycles(imports), ...findOneSidedFiles(imports)];
console.log(faults.join('\n') || `Imports point ${LAYERS.join(' -> ')} in ${imports.size} files.`);
if (faults.length > 0) process.exitCode = 1;

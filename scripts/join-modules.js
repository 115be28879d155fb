// Node takes about half a millisecond to load a module, and there are hundreds. So each entry point becomes one file,
// or a few. Packages stay as they were installed. Rolldown keeps constants as they are, and esbuild would turn them
// into variables, which slows the scan.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'rolldown';

const isPackage = (id) => !/^(?:\.|\/|[a-z]:)/i.test(id);

/** Bundlers choose from the library's data, and the client shares its error class, so those stay in their own files. */
const isApartFromLibrary = (id) => isPackage(id) || /\/(?:generated\/[\w-]+|errors)\.js$/.test(id);

const ENTRY_POINTS = {
  'gateway/cli/main.js': isPackage,
  'workers/compiling/thread.js': isPackage,
  'workers/matching/thread.js': isPackage,
  'workers/shipping/thread.js': isPackage,
  'shared/index.js': isApartFromLibrary,
};

/** Bundlers escape strings but not regular expressions, which would break on a page that does not declare UTF-8. */
function escapeToAscii(file) {
  const escapeOf = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escapeOf));
}

/** Replaces the compiled entry points in a build's folder. A module that one loads on demand stays in a file of its own. */
export async function joinModules(folder) {
  for (const [entry, external] of Object.entries(ENTRY_POINTS)) {
    await build({
      cwd: folder,
      input: join(folder, entry),
      external,
      optimization: { inlineConst: { mode: 'all', pass: 2 } },
      // Names stay the same from build to build, so that a running gateway still finds what it loads later.
      output: {
        dir: join(folder, entry, '..'),
        chunkFileNames: 'joined/[name].js',
        minifyInternalExports: false,
        comments: { jsdoc: false },
      },
    });
  }
  escapeToAscii(join(folder, 'shared/index.js'));
}

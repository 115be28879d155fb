// Node takes about half a millisecond to load a module, and there are hundreds. So each entry point becomes one file,
// or a few. Packages stay as they were installed.
import { join } from 'node:path';
import { build } from 'esbuild';

const COMMON = {
  outdir: '.',
  outbase: '.',
  allowOverwrite: true,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  external: ['#pinyin-tables', '#regex-engine'],
  // A bundle has variables in place of constants, which would slow the scan. This puts their values in its code.
  minifySyntax: true,
};

/** Replaces the compiled entry points in a build's folder. */
export async function joinModules(folder, { sourcemap }) {
  const replace = (options) => build({ ...COMMON, absWorkingDir: folder, sourcemap, ...options });

  // These import some of their modules only when they need them, and such modules stay in files of their own.
  for (const entry of ['gateway/cli/main.js', 'workers/compiling/thread.js']) {
    await replace({ entryPoints: [entry], splitting: true, chunkNames: entry.replace('.js', '-parts/[name]-[hash]') });
  }
  await replace({ entryPoints: ['workers/matching/thread.js', 'workers/shipping/thread.js'] });

  // The library leaves out its data, which bundlers choose from, and the error class, which the client shares.
  const library = join(folder, 'shared');
  const apart = ['errors.js', 'generated/*', 'filter/generated/*'].map((path) => join(library, path));
  await replace({
    absWorkingDir: library,
    entryPoints: ['index.js'],
    platform: 'neutral',
    external: [...COMMON.external, ...apart],
  });
}

// Node takes about half a millisecond to load a module, and the library has a hundred. So its entry point is one file.
import { join } from 'node:path';
import { build } from 'esbuild';

/** Replaces the compiled `index.js` of a folder. The error class stays apart, so that every entry point has the same. */
export function joinLibrary(folder) {
  const apart = ['errors.js', 'generated/*', 'filter/generated/*'].map((path) => join(folder, path));
  return build({
    absWorkingDir: folder,
    entryPoints: ['index.js'],
    outfile: 'index.js',
    allowOverwrite: true,
    bundle: true,
    format: 'esm',
    platform: 'neutral',
    // A bundle has variables in place of constants, which would slow the scan. This puts their values in its code.
    minifySyntax: true,
    external: [...apart, '#pinyin-tables', '#regex-engine'],
  });
}

// Bundles the console into the folder given, by default dist/gateway/console.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const here = fileURLToPath(new URL('.', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(here, '../../dist/gateway/console'));

const { metafile } = buildSync({
  absWorkingDir: here,
  entryPoints: ['main.tsx'],
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome123', 'firefox125', 'safari17.5'],
  charset: 'utf8',
  legalComments: 'none',
  banner: { js: '/*! The licences of the bundled libraries are in licenses.txt. */' },
  metafile: true,
});
cpSync(join(here, 'public'), outdir, { recursive: true });

const libraries = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...libraries].sort().map((folder) => {
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(resolve(here, folder, 'LICENSE'), 'utf8')}`;
});
writeFileSync(join(outdir, 'licenses.txt'), notices.join(`\n${'-'.repeat(80)}\n\n`));

/**
 * Most of the code runs in gateways and threads that the tests start, from `dist`. So that one report covers them and
 * the tests' own process, the tests also load `dist` in place of the source while coverage is measured.
 */
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '../..');

export const coverageConfig = {
  plugins: [
    {
      name: 'load-dist',
      enforce: 'pre',
      resolveId(source: string, importer?: string) {
        // The reference test replaces one module of the filter, which works only on the source.
        if (!importer?.startsWith(`${root}/test/`) || importer.endsWith('/filter/reference.test.ts')) return null;
        const built = resolve(root, 'dist', relative(root, resolve(dirname(importer), source))).replace(/\.ts$/, '.js');
        return source.endsWith('.ts') && existsSync(built) ? built : null;
      },
    },
  ],
  test: {
    server: { deps: { external: [new RegExp(`^${root}/dist/`)] } },
    setupFiles: 'test/harness/save-coverage.ts',
  },
};

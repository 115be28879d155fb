/**
 * Tests import the source, and this makes them load its compiled file from `dist`. That is the code that users run. It
 * is also several times as fast as code that Vite has transformed, and one coverage report then covers the tests'
 * own process together with the gateways that they start.
 */
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '../..');

/** This test replaces modules of the filter, which works only on the source. */
const MOCKING_TEST = 'test/filter/reference.full.test.ts';

export const loadDist = {
  plugins: [
    {
      name: 'load-dist',
      enforce: 'pre',
      resolveId(source: string, importer?: string) {
        if (!importer?.startsWith(`${root}/test/`) || importer.endsWith(MOCKING_TEST)) return null;
        const built = resolve(root, 'dist', relative(root, resolve(dirname(importer), source))).replace(/\.ts$/, '.js');
        return source.endsWith('.ts') && existsSync(built) ? built : null;
      },
    },
  ],
  test: { server: { deps: { external: [new RegExp(`^${root}/dist/`)] } } },
};

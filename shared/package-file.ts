import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/**
 * Returns the absolute path of a file in this package, such as `dist/workers/matching/thread.js`. A relative URL would
 * not work in tests, which load the source files and not the compiled ones.
 */
export function packageFile(path: string): string {
  return require.resolve(`#package/${path}`);
}

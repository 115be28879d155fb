import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/**
 * The absolute path of a file in this package, such as `dist/workers/matching/thread.js`. A relative URL would not
 * do: tests load the source, where no compiled thread lies beside its caller.
 */
export function packageFile(path: string): string {
  return require.resolve(`#package/${path}`);
}

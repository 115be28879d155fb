import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { loadDist } from './test/harness/load-dist.ts';

// `*.full.test.ts` files are slow, or need more than Node and Redis. They run under `--mode full`.
export default defineConfig(({ mode }) => ({
  plugins: loadDist.plugins,
  test: {
    ...loadDist.test,
    include: ['test/**/*.test.ts'],
    exclude: mode === 'full' ? [] : ['**/*.full.test.ts'],
    globalSetup: 'test/harness/global-setup.ts',
    setupFiles: process.env.NODE_V8_COVERAGE ? ['test/harness/save-coverage.ts'] : [],
    // The quick files share their processes, so that each process loads a module only once.
    isolate: mode === 'full',
    // Most of a test's time is spent waiting for its servers, so more files run at once than there are cores.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
  },
}));

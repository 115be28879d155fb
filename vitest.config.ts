import { availableParallelism } from 'node:os';
import { defineConfig, mergeConfig } from 'vitest/config';
import { coverageConfig } from './test/harness/coverage-config.ts';

// `*.full.test.ts` files are slow, or need more than Node and Redis. They run under `--mode full`.
const configFor = (mode: string) => ({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: mode === 'full' ? [] : ['**/*.full.test.ts'],
    globalSetup: 'test/harness/global-setup.ts',
    // Most of a test's time is spent waiting for its servers, so more files run at once than there are cores.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
  },
});

export default defineConfig(({ mode }) =>
  mergeConfig(configFor(mode), process.env.NODE_V8_COVERAGE ? coverageConfig : {}),
);

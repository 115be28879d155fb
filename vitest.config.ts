import { availableParallelism } from 'node:os';
import { defineConfig, mergeConfig } from 'vitest/config';
import { loadDist, MOCKING_TEST } from './test/harness/load-dist.ts';

// These files are slow, or need more than Node and Redis. They run under `--mode full`.
const FULL = 'test/**/*.full.test.ts';

const project = (test: object) =>
  mergeConfig(loadDist, {
    test: {
      setupFiles: process.env.NODE_V8_COVERAGE ? ['test/harness/save-coverage.ts'] : [],
      testTimeout: 60_000,
      hookTimeout: 60_000,
      expect: { poll: { timeout: 20_000 } },
      ...test,
    },
  });

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: 'test/harness/global-setup.ts',
    // Most of a test's time is spent waiting for its servers, so more files run at once than there are cores.
    maxWorkers: availableParallelism() + 1,
    projects: [
      // The quick files share their processes, so that modules are loaded only once in each.
      project({ name: 'shared', isolate: false, include: ['test/**/*.test.ts'], exclude: [FULL, MOCKING_TEST] }),
      project({ name: 'apart', include: mode === 'full' ? [MOCKING_TEST, FULL] : [MOCKING_TEST] }),
    ],
  },
}));

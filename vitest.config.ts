import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const limits = { testTimeout: 60_000, hookTimeout: 60_000 };

/** Sweeps, simulations, and tests that start many processes. */
const LONG = 'test/**/*.long.test.ts';

export default defineConfig({
  test: {
    globalSetup: 'test/built.ts',
    maxWorkers: Math.min(4, availableParallelism()),
    projects: [
      // Loading the service anew for each file would take half of the quick run.
      {
        test: {
          ...limits,
          name: 'quick',
          isolate: false,
          include: ['test/**/*.test.ts'],
          exclude: ['test/system/**', LONG],
        },
      },
      { test: { ...limits, name: 'long', include: [LONG] } },
      { test: { ...limits, name: 'system', include: ['test/system/**/*.test.ts'] } },
    ],
  },
});

import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const limits = { testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    globalSetup: 'test/built.ts',
    maxWorkers: Math.min(4, availableParallelism()),
    projects: [
      { test: { ...limits, name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/system/**'] } },
      { test: { ...limits, name: 'system', include: ['test/system/**/*.test.ts'] } },
    ],
  },
});

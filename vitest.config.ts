import { defineConfig } from 'vitest/config';

const shared = { env: { LOCI_SEMANTIC: 'off' }, testTimeout: 90_000, hookTimeout: 90_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    reporters: ['default', './test/closing-line.ts'],
    projects: [
      { test: { ...shared, name: 'node', include: ['src/**/*.test.ts', 'test/**/*.test.ts'] } },
      {
        test: {
          ...shared,
          name: 'e2e',
          include: ['e2e/**/*.test.ts'],
          expect: { poll: { timeout: 15_000 } },
        },
      },
    ],
  },
});

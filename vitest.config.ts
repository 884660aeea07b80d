import { defineConfig } from 'vitest/config';

const PACKAGES = 'test/packages/*.test.ts';
const CLIENTS = 'test/real-clients/*.test.ts';
/** These start shell scripts in place of Electron or of a client's shell. On Windows the self-test tries the real ones. */
const NEED_SH =
  process.platform === 'win32'
    ? [
        'test/desktop/{main,start,tray,updates}.test.ts',
        'test/hooks/commands.test.ts',
        'e2e/{desktop,self-test}.test.ts',
      ]
    : [];
const shared = { env: { LOCI_SEMANTIC: 'off' }, testTimeout: 90_000, hookTimeout: 90_000 };

export default defineConfig({
  test: {
    maxWorkers: 2,
    reporters: ['default', './test/closing-line.ts'],
    projects: [
      {
        test: {
          ...shared,
          name: 'node',
          include: ['src/**/*.test.ts', 'test/**/*.test.ts'],
          exclude: [PACKAGES, CLIENTS, ...NEED_SH],
        },
      },
      // These install from the registry, so they run by `npm run test:clients` and `test:packages` alone.
      { test: { ...shared, name: 'clients', include: [CLIENTS], testTimeout: 300_000 } },
      { test: { ...shared, name: 'packages', include: [PACKAGES], testTimeout: 600_000 } },
      {
        test: {
          ...shared,
          name: 'e2e',
          include: ['e2e/**/*.test.ts'],
          exclude: NEED_SH,
          expect: { poll: { timeout: 15_000 } },
        },
      },
    ],
  },
});

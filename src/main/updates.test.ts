import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { write } from '../../test/desktop/built-app';
import { tempFolder } from '../../test/support/home';
import { Updates } from './updates';

vi.mock('electron', () => ({ app: { getAppMetrics: () => [{ pid: 100 }, { pid: 104 }] } }));

const row = (pid: number) => `"Loci.exe","${pid}","Console","1","98,112 K"`;

test.skipIf(process.platform === 'win32').each([
  ['only the app runs', `echo '${row(100)}'; echo '${row(104)}'`, true],
  ['a helper runs', `echo '${row(100)}'; echo '${row(2300)}'`, false],
  ['the system does not tell', 'exit 1', false],
])('on Windows, whether quitting installs an update when %s', async (_when, tasklist, installs) => {
  const bin = tempFolder();
  write(join(bin, 'tasklist'), `#!/bin/sh\n${tasklist}`);
  vi.stubEnv('PATH', bin);
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => {
    vi.unstubAllEnvs();
    platform.mockRestore();
  });
  const updater = {
    autoInstallOnAppQuit: true,
    checkForUpdates: async () => ({ isUpdateAvailable: true, updateInfo: { version: '9.0.0' } }),
  };
  const updates = new Updates(
    async () => updater,
    () => {},
  );
  await updates.check();
  await updates.spareHelpers();
  expect(updater.autoInstallOnAppQuit).toBe(installs);
});

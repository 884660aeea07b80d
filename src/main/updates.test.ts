import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { write } from '../../test/desktop/built-app';
import { tempFolder } from '../../test/support/home';
import { Updates } from './updates';

const showMessageBox = vi.hoisted(() => vi.fn());
vi.mock('electron', () => ({
  app: { getAppMetrics: () => [{ pid: 100 }, { pid: 104 }] },
  dialog: { showMessageBox },
}));

const listing = (...pids: number[]) =>
  pids.map((pid) => `echo '"Loci.exe","${pid}","Console","1","98,112 K"'`).join('\n');
const [APP_ALONE, WITH_HELPER] = [listing(100, 104), listing(100, 2300)];

async function readyOnWindows(tasklist: string) {
  const bin = tempFolder();
  write(join(bin, 'tasklist'), `#!/bin/sh\n${tasklist}`);
  vi.stubEnv('PATH', bin);
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => {
    vi.unstubAllEnvs();
    platform.mockRestore();
  });
  const steps: string[] = [];
  const updater = {
    autoInstallOnAppQuit: true,
    checkForUpdates: async () => ({ isUpdateAvailable: true, updateInfo: { version: '9.0.0' } }),
    quitAndInstall: () => steps.push('install'),
  };
  const updates = new Updates(
    async () => updater,
    () => {},
  );
  await updates.check();
  return { updates, updater, steps };
}

const withShell = test.skipIf(process.platform === 'win32');

withShell.each([
  ['only the app runs', APP_ALONE, true],
  ['a helper runs', WITH_HELPER, false],
  ['the system does not tell', 'exit 1', false],
])('on Windows, whether quitting installs an update when %s', async (_when, tasklist, installs) => {
  const { updates, updater } = await readyOnWindows(tasklist);
  await updates.spareHelpers();
  expect(updater.autoInstallOnAppQuit).toBe(installs);
});

withShell.each([
  ['only the app runs', APP_ALONE, 'Later', ['save', 'install']],
  ['a helper runs, and the person agrees', WITH_HELPER, 'Install now', ['ask', 'save', 'install']],
  ['a helper runs, and the person declines', WITH_HELPER, 'Later', ['ask']],
])('on Windows, Restart now when %s', async (_when, tasklist, button, expected) => {
  const { updates, steps } = await readyOnWindows(tasklist);
  showMessageBox.mockImplementation(async ({ buttons }) => {
    steps.push('ask');
    return { response: buttons.indexOf(button) };
  });
  await updates.install(async () => void steps.push('save'));
  expect([steps, updates.state.state]).toEqual([expected, 'ready']);
});

import { expect, test } from 'vitest';
import { Updates } from './updates';

test('Restart now saves first, and leaves the installer able to ask', async () => {
  const steps: string[] = [];
  const updater = {
    checkForUpdates: async () => ({ isUpdateAvailable: true, updateInfo: { version: '9.0.0' } }),
    quitAndInstall: (isSilent) => steps.push(isSilent ? 'install silently' : 'install'),
  };
  const updates = new Updates(
    async () => updater,
    () => {},
  );
  await updates.check();
  await updates.install(async () => false);
  await updates.install(async () => steps.push('save') > 0);
  expect(steps).toEqual(['save', 'install']);
});

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { app, dialog } from 'electron';
import { readEnvironment, type Environment } from '../core/platform/environment';
import { logFailure } from '../core/platform/log';
import { moveIfFree } from '../core/platform/move-path';
import { startApp } from './app';
import { APP_ID } from './installation';
import { readLaunch, SELF_TEST_FLAG, type Launch } from './launch';
import { registerPageScheme } from './page-protocol';
import { causeOf } from './self-test/check';
import { scratchEnvironment } from './self-test/scratch';

const PROFILE = 'desktop';

function giveUp(error: unknown): void {
  dialog.showErrorBox(
    'Loci could not start',
    `${String(error)}\n\nCheck that the data folder (LOCI_HOME) is one that you may write to, and that no older Loci is running.`,
  );
  app.exit(1);
}

/** All of this must happen before `ready`. Returns whether this is the store's only app. */
function prepare({ home, formerHome }: Environment): boolean {
  // Chromium's files stay apart from the store's, and the lock in this folder allows one app for each store.
  const profile = join(home, PROFILE);
  mkdirSync(home, { recursive: true, mode: 0o700 });
  // The core moves the rest, by when Chromium would have begun a new profile.
  if (formerHome) moveIfFree(join(formerHome, PROFILE), profile);
  mkdirSync(profile, { recursive: true, mode: 0o700 });
  app.setPath('userData', profile);
  if (!app.requestSingleInstanceLock()) return false;

  if (process.platform === 'win32') app.setAppUserModelId(app.isPackaged ? APP_ID : process.execPath);
  registerPageScheme();
  return true;
}

function start(): void {
  const environment = readEnvironment();
  if (!prepare(environment)) return app.quit();
  // Awaiting this would hang: Electron emits `ready` only once the module has finished.
  const started = app.whenReady().then(() => startApp(environment));
  const launch = (wish: Launch): void => void started.then((running) => running.launch(wish)).catch(giveUp);
  app.on('second-instance', (_event, args) => launch(readLaunch(args)));
  app.on('open-url', (event, url) => {
    event.preventDefault();
    launch(readLaunch([url]));
  });
  void app.whenReady().then(() => {
    const atLogin = process.platform === 'darwin' && app.getLoginItemSettings().wasOpenedAtLogin;
    launch(atLogin ? { type: 'hidden' } : readLaunch(process.argv));
  });
}

/** It shows no dialog, which nobody might be there to close. */
async function selfTest(): Promise<void> {
  function stop(error: unknown): void {
    process.stdout.write(`FAILED ${causeOf(error)}\n`, () => app.exit(1));
  }
  // Electron would show a dialog.
  process.on('uncaughtException', stop);
  try {
    const environment = scratchEnvironment(process.env, PROFILE);
    prepare(environment);
    const [{ runSelfTest }] = await Promise.all([import('./self-test/run'), app.whenReady()]);
    app.exit((await runSelfTest(environment, () => startApp(environment, { registers: false }))) ? 0 : 1);
  } catch (error) {
    stop(error);
  }
}

process.on('unhandledRejection', (error) => logFailure('the desktop app', error));
try {
  if (process.argv.includes(SELF_TEST_FLAG)) void selfTest();
  else start();
} catch (error) {
  giveUp(error);
}

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from '../support/home';

const TEMPLATES = resolve('node_modules/app-builder-lib/templates/nsis/include');

beforeEach(({ skip }) =>
  skip(!process.env.LOCI_TEST_WINE || process.platform !== 'linux', 'This needs `npm run test:windows`.'),
);

/** A Windows program in `folder` that runs `section`. Warnings are errors, as for electron-builder. */
function compile(folder: string, name: string, section: string, header = '') {
  const script = `
    Target amd64-unicode
    OutFile "${join(folder, name)}"
    RequestExecutionLevel user
    ${header}
    Section
      StrCpy $INSTDIR $EXEDIR
      ${section}
    SectionEnd`;
  execFileSync('makensis', ['-WX', '-V2', '-'], { input: script });
}

const mark = (name: string) => `FileOpen $0 "$INSTDIR\\${name}" w\nFileClose $0`;

/** The check as electron-builder's own template inserts it, and a Loci.exe that runs until it is told to stop. */
function setUp({ restarts = false } = {}) {
  const folder = tempFolder();
  compile(
    folder,
    'Loci-Setup.exe',
    `!insertmacro CHECK_APP_RUNNING\n${mark('installed')}`,
    `!define APP_EXECUTABLE_FILENAME Loci.exe
     !define isForceRun '${Number(restarts)} = 1'
     !addincludedir "${TEMPLATES}"
     !include "${resolve('resources/installer.nsh')}"
     !include allowOnlyOneInstallerInstance.nsh
     Page instfiles`,
  );
  compile(
    folder,
    'Loci.exe',
    `${mark('started')}\nSleep 100\nIfFileExists "$INSTDIR\\stay" -1\n${mark('finished')}`,
    'SilentInstall silent',
  );
  const has = (name: string) => existsSync(join(folder, name));
  const run = async (...args: string[]) =>
    (await once(spawn('wine', args, { cwd: folder, stdio: 'ignore' }), 'exit'))[0];
  async function startHelper() {
    writeFileSync(join(folder, 'stay'), '');
    const exited = run('Loci.exe');
    const stop = () => (rmSync(join(folder, 'stay'), { force: true }), exited);
    onTestFinished(stop);
    await vi.waitFor(() => expect(has('started')).toBe(true), { timeout: 60_000 });
    rmSync(join(folder, 'started'));
    return stop;
  }
  return { folder, has, startHelper, install: () => run('Loci-Setup.exe', '/S') };
}

test('the installer ends no helper, and installs once none runs', async () => {
  const { has, startHelper, install } = setUp();
  const stop = await startHelper();
  expect([await install(), has('installed'), has('started')]).toEqual([2, false, false]);
  expect([await stop(), has('finished')]).toEqual([0, true]);
  expect([await install(), has('installed')]).toEqual([0, true]);
});

test('a first installation has nothing to wait for', async () => {
  const { folder, has, install } = setUp();
  rmSync(join(folder, 'Loci.exe'));
  expect([await install(), has('installed'), has('Loci.exe')]).toEqual([0, true, false]);
});

test('after Restart now, an installer that gives up starts the app again', async () => {
  const { has, startHelper, install } = setUp({ restarts: true });
  await startHelper();
  expect(await install()).toBe(2);
  await vi.waitFor(() => expect(has('started')).toBe(true), { timeout: 60_000 });
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFolder } from '../support/home';

const wine = process.env.LOCI_TEST_WINE ?? '';

test('loci.cmd asks for the token on the console, unseen, though its executable has no input', async ({
  skip,
}) => {
  skip(!wine || process.platform !== 'linux', 'This needs Wine: `npm run test:windows`.');
  const app = tempFolder();
  mkdirSync(join(app, 'resources/bin'), { recursive: true });
  cpSync('resources/bin/loci.cmd', join(app, 'resources/bin/loci.cmd'));
  symlinkSync(join(wine, 'conda/node.exe'), join(app, 'Loci.exe'));
  symlinkSync(join(wine, 'project'), join(app, 'resources/app.asar.unpacked'));

  // Electron is given the null device, as Node is here. `script` makes the terminal.
  const command = String.raw`stty cols 120 rows 30 -echo; wine cmd /c 'resources\bin\loci.cmd' sync connect no-url '<NUL'`;
  const terminal = spawn('script', ['--quiet', '--return', '--command', command, '/dev/null'], {
    cwd: app,
    env: { ...process.env, LOCI_HOME: `Z:${app}` },
  });
  onTestFinished(() => void terminal.kill());
  const exited = once(terminal, 'exit');
  let shown = '';
  terminal.stdout.on('data', (data) => (shown += data));
  await vi.waitFor(() => expect(shown).toContain('Token (empty for none)'), { timeout: 60_000 });
  terminal.stdin.write('zebrafinch\r');
  expect((await exited)[0]).toBe(1);
  expect(shown).toContain('not the URL');
  expect(shown).not.toContain('zebrafinch');
});

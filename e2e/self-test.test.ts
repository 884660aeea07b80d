import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startBuiltApp, until, write } from '../test/desktop/built-app';
import { showInChromium } from '../test/desktop/page-in-chromium';
import { tempFolder } from '../test/support/home';
import { launchBrowser } from './support/browser';

/** `runtime` is what the app's executable does when it is run as Node. */
async function selfTest(runtime: string, browserArgs: string[] = []) {
  const browser = await launchBrowser(browserArgs);
  onTestFinished(() => browser.close());
  const context = await browser.newContext();
  let printed = '';
  const stdout = vi.spyOn(process.stdout, 'write').mockImplementation((text, written) => {
    printed += String(text);
    written?.();
    return true;
  });
  onTestFinished(() => stdout.mockRestore());
  const root = tempFolder();
  write(join(root, 'loci-desktop'), `#!/bin/sh\n${runtime}`);
  const env = { TURSO_DATABASE_URL: 'no remote', MEMORY_TURSO_PATH: join(root, 'mine.db') };
  const app = await startBuiltApp({ root, args: ['--self-test'], env });
  const window = await until(() => app.seen.windows[0]);
  window.webContents.emit('preload-error', {}, 'preload.cjs', new Error('module not found: zod'));
  await showInChromium(context, app, window);
  await vi.waitUntil(() => app.seen.hasQuit, { timeout: 80_000 });
  const verdicts = [...printed.matchAll(/^(ok|FAILED) +(.{14})/gm)].map(([, verdict, name]) => [
    name.trim(),
    verdict,
  ]);
  return { ...app, printed, verdicts: Object.fromEntries(verdicts) };
}

const CHECKS = [
  'libSQL',
  'keyring',
  'ONNX Runtime',
  'store',
  'window',
  'IPC',
  'graph',
  'tray',
  'helper',
  'hook',
];

test('--self-test tries every part on a store of its own, and leaves no trace', async () => {
  const { seen, printed, verdicts, home, root } = await selfTest(`exec '${process.execPath}' "$@"`);
  expect(verdicts, printed).toEqual(Object.fromEntries(CHECKS.map((name) => [name, 'ok'])));
  expect(printed).toMatch(/10 passed, 0 failed\n$/);
  expect(seen).toMatchObject({ exitCode: 0, linkSchemes: [], errors: [], shortcuts: new Map() });
  expect(readdirSync(home)).toEqual([]);
  expect([join(root, 'mine.db'), dirname(seen.paths.userData)].filter(existsSync)).toEqual([]);
});

test('--self-test goes on after a failure, says why, and exits with 1', async () => {
  const { seen, printed, verdicts } = await selfTest('exit 9', ['--disable-webgl2']);
  expect(
    CHECKS.filter((name) => verdicts[name] === 'ok'),
    printed,
  ).toEqual(['store', 'window', 'IPC', 'tray']);
  expect(printed).toMatch(/libSQL +It ended with 9[^]*no WebGL 2[^]*4 passed, 6 failed\n$/);
  expect(printed).toContain('page: Error: module not found: zod');
  expect(seen.exitCode).toBe(1);
});

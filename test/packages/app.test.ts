// The files that electron-builder ships. LOCI_TEST_APP names the executable of a real build. Without it they are
// packed here around a stand-in for Electron, which has a fuse wire and runs as Node.
import { existsSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { listPackage } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import checkTarget from '../../scripts/check-target.mjs';
import { write } from '../desktop/built-app';
import { tempFolder, variablesFor } from '../support/home';
import { expectHelperWorks, expectNativeModulesLoad, output } from './support';

const { platform, arch } = process;
const AS_ELECTRON = 'data:text/javascript,process.versions.electron=`45`;process.execPath=process.env.SELF';
/** Each fuse starts at the opposite of what Loci needs. */
const STAND_IN = `#!/bin/sh
[ "$ELECTRON_RUN_AS_NODE" = 1 ] || exit 9
SELF=$(/bin/readlink -f "$0") exec '${process.execPath}' --import '${AS_ELECTRON}' "$@"
# dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x09011100111
`;

describe.runIf(process.env.LOCI_TEST_APP ?? platform === 'linux')('the packaged app', () => {
  let scratch, executable, resources, unpacked;
  beforeAll(async () => {
    scratch = realpathSync(mkdtempSync(join(tmpdir(), 'loci app ')));
    executable = resolve(process.env.LOCI_TEST_APP ?? join(scratch, 'linux-unpacked/loci-desktop'));
    resources = join(dirname(executable), platform === 'darwin' ? '../Resources' : 'resources');
    unpacked = join(resources, 'app.asar.unpacked');
    if (process.env.LOCI_TEST_APP) return;
    write(join(scratch, 'electron/electron'), STAND_IN);
    const settings = [`-c.electronDist=${join(scratch, 'electron')}`, `-c.directories.output=${scratch}`];
    await output('node_modules/.bin/electron-builder', ['--linux', '--dir', '--publish=never', ...settings], {
      env: { ...process.env, NO_UPDATE_NOTIFIER: '1' },
    });
  }, 600_000);
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  test('has its fuses set', async () => {
    const wire = await getCurrentFuseWire(executable);
    const fuses = Object.keys(FuseV1Options).filter(
      (name) => wire[FuseV1Options[name]] === '1'.charCodeAt(0),
    );
    expect(fuses).toEqual(['RunAsNode', 'EnableEmbeddedAsarIntegrityValidation', 'OnlyLoadAppFromAsar']);
  });

  test('holds what the main process opens, and native code for this platform alone', async () => {
    const packed = listPackage(join(resources, 'app.asar'), {}).map((path) => path.replaceAll('\\', '/'));
    const needed = [
      '/out/main/index.js',
      '/out/preload/index.cjs',
      '/resources/icon.png',
      '/resources/tray/local.png',
    ];
    expect(packed).toEqual(expect.arrayContaining(needed));
    expect(packed.filter((path) => /^\/(src|test|node_modules\/electron)\b/.test(path))).toEqual([]);
    for (const path of ['out/cli/host-worker.js', 'out/renderer/index.html'])
      expect(existsSync(join(unpacked, path)), path).toBe(true);

    const native = readdirSync(unpacked, { recursive: true }).filter((path) =>
      /\.(node|so|dll|dylib)\b/.test(path),
    );
    expect(native.filter((path) => !new RegExp(`${platform}.${arch}(?!-musl)`).test(path))).toEqual([]);
    await expectNativeModulesLoad(executable, unpacked, { ELECTRON_RUN_AS_NODE: '1' });
  });

  test('has a `loci` command, whose entry starts the helper with no Node on the PATH', async () => {
    const home = tempFolder();
    const options = { env: variablesFor(home), cwd: home, shell: platform === 'win32' };
    const loci = platform === 'win32' ? join(resources, 'bin/loci.cmd') : join(home, 'loci');
    if (platform !== 'win32') symlinkSync(join(resources, 'bin/loci'), loci);
    expect(await output(loci, ['connect', 'cursor'], options)).toContain('Cursor is connected');

    const entry = JSON.parse(await output(loci, ['connect', '--print'], options)).mcpServers.loci;
    expect(entry).toMatchObject({ command: executable, args: [join(unpacked, 'out/cli/loci.js'), 'mcp'] });
    await expectHelperWorks({ ...entry, env: { ...entry.env, PATH: home, HOME: home } });
    expect(await output(loci, ['recall', 'heron'], options)).toContain('Herons nest in March');
  });
});

test('a build for a platform whose native modules are not here is refused', () => {
  const other = platform === 'win32' ? 'darwin' : 'win32';
  expect(() => checkTarget({ electronPlatformName: other, arch: 1 })).toThrow(`Build for ${other} on`);
  const empty = { electronPlatformName: platform, arch: 1, packager: { getResourcesDir: tempFolder } };
  expect(() => checkTarget(empty)).toThrow('The app lacks @libsql/');
});

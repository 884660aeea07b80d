// electron-builder's `afterPack` hook. Left alone, it ships whichever native modules happen to be installed.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Arch } from 'electron-builder';
import { addVisualCppRuntime } from './windows-runtime.mjs';

/** @param {import('electron-builder').AfterPackContext} context */
export default function checkTarget({ electronPlatformName: platform, arch, packager, appOutDir }) {
  if (platform !== process.platform) throw new Error(`Build for ${platform} on a machine that runs it.`);
  const target = `${platform}-${Arch[arch]}${platform === 'linux' ? '-gnu' : platform === 'win32' ? '-msvc' : ''}`;
  const packed = join(packager.getResourcesDir(appOutDir), 'app.asar.unpacked/node_modules');
  const missing = [`@libsql/${target}`, `@napi-rs/keyring-${target}`].filter(
    (name) => !existsSync(join(packed, name)),
  );
  if (missing.length > 0) throw new Error(`The app lacks ${missing.join(' and ')}. See docs/install.md.`);
  if (platform === 'win32') addVisualCppRuntime(packed);
}

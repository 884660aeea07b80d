// electron-builder's `beforePack` hook. Left alone, it packs whichever native modules are installed.
import { existsSync } from 'node:fs';
import { Arch } from 'electron-builder';

/** @param {Pick<import('electron-builder').AfterPackContext, 'electronPlatformName' | 'arch'>} context */
export default function checkTarget({ electronPlatformName: platform, arch }) {
  if (platform !== process.platform) throw new Error(`Build for ${platform} on a machine that runs it.`);
  const target = `${platform}-${Arch[arch]}${platform === 'linux' ? '-gnu' : platform === 'win32' ? '-msvc' : ''}`;
  const missing = [`@libsql/${target}`, `@napi-rs/keyring-${target}`].filter(
    (name) => !existsSync(`node_modules/${name}`),
  );
  if (missing.length > 0) throw new Error(`Not installed: ${missing.join(', ')}. See docs/install.md.`);
}

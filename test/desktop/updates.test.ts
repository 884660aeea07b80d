import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../support/home';
import { startBuiltApp, until, write } from './built-app';

const NEW_APP = '#!/bin/sh\n# the new version\n';

/** An AppImage whose bundled electron-updater reads a feed on loopback. */
async function startWithFeed({ version, sent = NEW_APP, isAutomatic = true }) {
  const sha512 = createHash('sha512').update(NEW_APP).digest('base64');
  const feed = JSON.stringify({ version, files: [{ url: 'Loci.AppImage', sha512, size: NEW_APP.length }] });
  const requests = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    response.end(url.includes('.yml') ? feed : sent);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());

  const [home, root] = [tempFolder(), tempFolder()];
  const APPIMAGE = join(home, 'Loci.AppImage');
  write(APPIMAGE, 'the old version');
  write(join(home, 'desktop/settings.json'), JSON.stringify({ check_for_updates: isAutomatic }));
  write(
    join(root, 'resources/app-update.yml'),
    `provider: generic\nurl: http://127.0.0.1:${server.address().port}\nupdaterCacheDirName: loci-updater`,
  );
  const env = { APPIMAGE, APPDIR: root, XDG_CACHE_HOME: join(home, 'cache') };
  const app = await startBuiltApp({ home, root, env });
  const settled = () =>
    until(async () => {
      const { update } = await app.ask('get_state');
      return !['checking', 'downloading'].includes(update.state) && update;
    });
  return { ...app, requests, settled, installed: () => readFileSync(APPIMAGE, 'utf8') };
}

test('a new version is downloaded, and takes the place of the old file', async () => {
  const { settled, ask, seen, loadPage, installed } = await startWithFeed({ version: '9.0.0' });
  loadPage(seen.windows[0]);
  expect(await settled()).toEqual({ state: 'ready', version: '9.0.0' });
  await ask('install_update');
  await until(() => seen.hasQuit);
  expect(installed()).toBe(NEW_APP);
});

test('a download that does not match the feed is refused', async () => {
  const { settled, ask, installed } = await startWithFeed({ version: '9.0.0', sent: 'cut short' });
  expect(await settled()).toEqual({ state: 'failed' });
  await ask('install_update');
  expect(installed()).toBe('the old version');
});

test('switched off, it asks nothing until the user does', async () => {
  const { settled, ask, requests } = await startWithFeed({ version: '0.1.0', isAutomatic: false });
  expect([await settled(), requests]).toEqual([{ state: 'idle' }, []]);
  await ask('check_for_updates');
  expect(await settled()).toEqual({ state: 'current' });
});

test('a build with no feed says that it does not update', async () => {
  const { ask } = await startBuiltApp();
  expect((await ask('check_for_updates')).update).toEqual({ state: 'unavailable' });
});

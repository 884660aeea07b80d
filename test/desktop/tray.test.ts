import { expect, test } from 'vitest';
import { openCore } from '../support/core';
import { startRemote } from '../support/remote';
import { choose, startBuiltApp, until } from './built-app';

test('the tray follows real syncs, and announces a conflict and a refused token', async () => {
  const remote = await startRemote({ token: 'first' });
  const { seen, run, loadPage } = await startBuiltApp({ env: remote.variables });
  const requests = [];
  loadPage(seen.windows[0]).lociDesktop.onRequest(({ command }) => requests.push(command));
  const shows = (icon: string) => until(() => seen.tray.image.endsWith(`/${icon}.png`));
  const labels = () => seen.tray.menu.map(({ label }) => label);

  const { memory } = await run('store_memory', { title: 'Herons', content: 'They nest in March.' });
  await shows('waiting');
  expect(labels()).toContain('Last sync: never');
  choose(seen.tray.menu, 'Sync Now');
  await shows('synced');
  expect(labels()).toContainEqual(expect.stringMatching(/^Last sync: .*\d/));

  const other = await startBuiltApp({ env: remote.variables });
  await other.run('sync_now');
  await other.run('update_memory', { memory_id: memory.id, content: 'They nest in April.' });
  await other.run('sync_now');
  await run('update_memory', { memory_id: memory.id, content: 'They nest in May.' });
  choose(seen.tray.menu, 'Sync Now');
  const conflict = await until(() => seen.notifications[0]);
  expect([conflict.options.title, seen.tray.tip]).toEqual([
    '1 conflict to resolve',
    'Loci: 1 conflict to resolve',
  ]);
  expect(JSON.stringify(conflict.options)).not.toMatch(/Herons|nest/);
  conflict.emit('click');
  await until(() => requests.includes('show_conflicts'));

  remote.token = 'second';
  choose(seen.tray.menu, 'Sync Now');
  await until(() => seen.tray.tip === 'Loci: Sync needs attention');
  (await until(() => seen.notifications[1])).emit('click');
  await until(() => requests.includes('sync_settings'));
  expect(seen.notifications).toHaveLength(2);
});

test('the tray counts what a client has stored until the person has seen it', async () => {
  const { seen, run, loadPage, home } = await startBuiltApp();
  const requests = [];
  loadPage(seen.windows[0]).lociDesktop.onRequest(({ command }) => requests.push(command));
  await openCore({ home }).client()('store_memory', { content: 'Herons nest in March' });
  await until(() => seen.badge === 1);
  expect([seen.tray.image, seen.tray.tip]).toEqual([
    expect.stringMatching(/news\.png$/),
    expect.stringMatching(/1 new$/),
  ]);
  choose(seen.tray.menu, 'Today (1 new)');
  await until(() => requests.includes('show_today'));
  await run('mark_news', { memories: (await run('list_news')).news, as: 'seen' });
  await until(() => seen.badge === 0 && seen.tray.image.endsWith('local.png'));
});

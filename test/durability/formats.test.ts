import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../support/home';
import { skipWithoutServer } from '../support/remote';
import { querySql, startTursoServer } from '../support/turso-server';
import { LONG_AGO, openStore } from './support';

/** The released ones. */
const FORMATS = [1];

function unpack(format: number, name: string, folder = tempFolder()) {
  writeFileSync(
    join(folder, name),
    gunzipSync(readFileSync(join(import.meta.dirname, `format-${format}`, `${name}.gz`))),
  );
  return { folder, file: join(folder, name) };
}

async function expectMemories({ run, state }: ReturnType<typeof openStore>, { withTrash = true } = {}) {
  expect(state().memories.toSorted((a, b) => a.created_at.localeCompare(b.created_at))).toMatchObject([
    {
      content: 'Fire the kiln at 900',
      type: 'decision',
      tags: ['Clay', 'heat'],
      meta: { cone: 10 },
      importance: 0.5,
    },
    { title: 'Loom', type: 'entity' },
    { content: '周五之前完成数据库迁移', workspace: expect.stringContaining('ledger') },
    ...(withTrash ? [{ content: 'In the trash', trashed: true }] : []),
  ]);
  expect((await run('search_memories', { query: '迁移' })).memories).toHaveLength(1);
  expect(await run('check_health', {})).toMatchObject({ sound: true, relationships: 1 });
}

test.each(FORMATS)('a store in format %i opens with its settings, keys and journal', async (format) => {
  const store = openStore({ home: unpack(format, 'memory.db').folder });
  const { run } = store;
  expect((await run('get_preferences', {})).preferences).toEqual({ theme: 'dark' });
  expect((await run('list_keys', {})).keys).toMatchObject([{ name: 'studio' }]);
  expect((await run('rewind', { client: 'claude', since: LONG_AGO })).memories.reverted).toBe(1);
  await expectMemories(store);
});

test.each(FORMATS)('a backup in format %i restores', async (format) => {
  const store = openStore();
  await store.run('restore_backup', { file: unpack(format, 'backup.db').file });
  await expectMemories(store);
});

test.each(FORMATS)('an export of format %i imports', async (format) => {
  const store = openStore();
  await store.run('import_memories', { path: unpack(format, 'export.json').file });
  await expectMemories(store, { withTrash: false });
});

test.each(FORMATS)('a remote of format %i is pulled whole, and takes an edit', async (format) => {
  const { folder, file } = unpack(format, 'remote.json');
  skipWithoutServer();
  const { url, stop } = await startTursoServer(folder);
  onTestFinished(stop);
  for (const sql of JSON.parse(readFileSync(file, 'utf8'))) await querySql(url, sql);
  const store = openStore({ variables: { TURSO_DATABASE_URL: url } });
  await store.run('sync_now', {});
  await expectMemories(store);
  await store.add('Written later');
  expect(await store.run('sync_now', {})).toMatchObject({ pushed: 2 });
});

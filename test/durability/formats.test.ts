import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { FORMAT_VERSION } from '../../src/core/features/storage/migrate';
import { tempFolder } from '../support/home';
import { skipWithoutServer } from '../support/remote';
import { querySql, startTursoServer } from '../support/turso-server';
import { LONG_AGO, openStore } from './support';

const FORMATS = [1, 2];
const MILL = 'github.com/acme/mill';

const [OWNER, COLLEAGUE] = [{ LOCI_AUTHOR: 'Potter' }, { LOCI_AUTHOR: 'Miller' }];

function unpack(format: number, name: string, folder = tempFolder()) {
  writeFileSync(
    join(folder, name),
    gunzipSync(readFileSync(join(import.meta.dirname, `format-${format}`, `${name}.gz`))),
  );
  return { folder, file: join(folder, name) };
}

async function serveRemote(format: number, name: string): Promise<string> {
  skipWithoutServer();
  const { folder, file } = unpack(format, name);
  const { url, stop } = await startTursoServer(folder);
  onTestFinished(stop);
  for (const sql of JSON.parse(readFileSync(file, 'utf8'))) await querySql(url, sql);
  return url;
}

type Store = ReturnType<typeof openStore>;

const oldestFirst = ({ state }: Store) =>
  state().memories.toSorted((a, b) => a.created_at.localeCompare(b.created_at));

const FIRINGS = Array.from({ length: 300 }, (_, i) => `Firing ${i} went well.`).join('\n');
const SHARED = [
  { content: 'The mill opens at six', workspace: MILL, private: false, created_by: { author: 'Potter' } },
  { content: 'Oil the wheel weekly', workspace: MILL, private: false, created_by: { author: 'Miller' } },
];
const SINCE_FORMAT_2 = [
  { content: 'The dentist is on Friday', workspace: ':personal' },
  { content: 'The rent is too high', workspace: MILL, private: true },
  { content: `${FIRINGS}\nThe last one cracked.`, workspace: null },
  ...SHARED,
];

async function expectMemories(store: Store, format: number, { isExport = false } = {}) {
  const { run } = store;
  const memories = oldestFirst(store);
  expect(memories).toMatchObject([
    {
      content: 'Fire the kiln at 900',
      type: 'decision',
      tags: ['Clay', 'heat'],
      meta: { cone: 10 },
      importance: 0.5,
    },
    { title: 'Loom', type: 'entity' },
    { content: '周五之前完成数据库迁移', workspace: expect.stringContaining('ledger') },
    ...(isExport ? [] : [{ content: 'In the trash', trashed: true }]),
    ...(format >= 2 ? SINCE_FORMAT_2 : []),
  ]);
  expect((await run('search_memories', { query: '迁移' })).memories).toHaveLength(1);
  expect(await run('check_health', {})).toMatchObject({ sound: true, relationships: 1 });
  if (format < 2) return;
  const log = memories.find(({ content }) => content.startsWith(FIRINGS))!;
  const { revisions } = await run('get_memory_history', { memory_id: log.id });
  expect(revisions.map(({ content }) => content)).toEqual([log.content, FIRINGS]);
}

async function expectConversation({ run }: Store) {
  expect((await run('search_conversations', { query: 'celadon' })).passages).toHaveLength(1);
}

test('the present format is among those under test', () => {
  expect(FORMATS).toContain(FORMAT_VERSION);
});

test.each(FORMATS)('a store in format %i opens with its settings, keys and journal', async (format) => {
  const store = openStore({ home: unpack(format, 'memory.db').folder });
  const { run } = store;
  expect((await run('get_preferences', {})).preferences).toEqual({ theme: 'dark' });
  expect((await run('list_keys', {})).keys).toMatchObject([{ name: 'studio' }]);
  expect((await run('rewind', { client: 'claude', since: LONG_AGO })).memories.reverted).toBe(1);
  await expectMemories(store, format);
  if (format >= 2) await expectConversation(store);
});

test.each(FORMATS)('a backup in format %i restores', async (format) => {
  const store = openStore();
  await store.run('restore_backup', { file: unpack(format, 'backup.db').file });
  await expectMemories(store, format);
  if (format >= 2) await expectConversation(store);
});

test.each(FORMATS)('an export of format %i imports', async (format) => {
  const store = openStore();
  await store.run('import_memories', { path: unpack(format, 'export.json').file });
  await expectMemories(store, format, { isExport: true });
});

test.each(FORMATS)('a remote of format %i is pulled whole, and takes an edit', async (format) => {
  const store = openStore({ variables: { TURSO_DATABASE_URL: await serveRemote(format, 'remote.json') } });
  await store.run('sync_now', {});
  await expectMemories(store, format);
  await store.add('Written later');
  expect(await store.run('sync_now', {})).toMatchObject({ pushed: 2 });
});

test('an encrypted remote of format 2 opens with its recovery key, and not without', async () => {
  const url = await serveRemote(2, 'encrypted-remote.json');
  const key = readFileSync(unpack(2, 'recovery-key.txt').file, 'utf8');
  const store = openStore({ variables: OWNER });
  await expect(store.run('connect_sync', { url })).rejects.toMatchObject({ code: 'SYNC_KEY_NEEDED' });
  await store.run('connect_sync', { url, key });
  await expectMemories(store, 2);
});

test("a team's remote of format 2 is known as one, and gives what was shared under its authors", async () => {
  const store = openStore({ variables: COLLEAGUE });
  await store.run('connect_sync', { url: await serveRemote(2, 'team-remote.json') });
  expect(oldestFirst(store)).toEqual([]);
  await store.run('set_sync_scopes', { all: true });
  await store.run('sync_now', {});
  expect(oldestFirst(store)).toMatchObject(SHARED);
});

test('a store of format 2 that shares every scope with a team sends nothing private or personal', async () => {
  const url = await serveRemote(2, 'team-remote.json');
  const { run } = openStore({ home: unpack(2, 'memory.db').folder, variables: OWNER });
  await run('connect_sync', { url });
  await run('set_sync_scopes', { all: true });
  await run('sync_now', {});
  const sent = JSON.stringify(await querySql(url, 'SELECT * FROM loci_records'));
  expect(sent).toContain('Fire the kiln');
  expect(sent).not.toMatch(/dentist|The rent|celadon/);
});

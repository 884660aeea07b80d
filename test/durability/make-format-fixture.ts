/**
 * Writes a small store in the present format, with a backup, an export, and a plain, an encrypted and a team's remote:
 * npx tsx test/durability/make-format-fixture.ts
 * Run it again whenever an unreleased format changes. The files of a released format never change.
 */
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FORMAT_VERSION } from '../../src/core/features/storage/migrate';
import { readEnvironment } from '../../src/core/platform/environment';
import { Loci } from '../../src/core/loci';
import { dumpTables, startTursoServer } from '../support/turso-server';

const MILL = 'github.com/acme/mill';
const root = mkdtempSync(join(tmpdir(), 'loci-fixture-'));
let timeMs = Date.parse('2026-03-01T09:00:00Z');

function openDevice(name: string, author: string, folder = name) {
  const home = join(root, folder);
  const environment = readEnvironment({
    HOME: home,
    LOCI_HOME: home,
    LOCI_SEMANTIC: 'off',
    LOCI_KEYCHAIN: 'off',
    LOCI_DEVICE_NAME: name,
    LOCI_AUTHOR: author,
    MEMORY_TURSO_AUTO_SYNC: 'false',
  });
  const loci = new Loci(environment, { nowMs: () => (timeMs += 1000) });
  return { home, loci, person: loci.as({ kind: 'person', client: 'app', session: 'app', workspace: null }) };
}

/** The statements that make the remote which `fill` leaves behind. */
async function dumpRemote(fill: (url: string) => Promise<void>): Promise<string> {
  const server = await startTursoServer(mkdtempSync(join(root, 'remote-')));
  try {
    await fill(server.url);
    return JSON.stringify(await dumpTables(server.url));
  } finally {
    await server.stop();
  }
}

const { home, loci, person } = openDevice('studio', 'Potter');
const claude = loci.as({ kind: 'client', client: 'claude', session: 'one', workspace: null });
const add = async (content: string, fields = {}) =>
  (await person('store_memory', { content, ...fields })).memory.id;

/** It names a path on this machine. */
const forgetLastBackup = () => loci.store.db.run("DELETE FROM local_state WHERE key = 'last_backup'");

const kiln = await add('Fire the kiln at 900', {
  type: 'decision',
  tags: ['Clay', 'heat'],
  meta: { cone: 10 },
});
const loom = await add('Takes a linen warp', { type: 'entity', title: 'Loom' });
await add('周五之前完成数据库迁移', { workspace: '/studio/ledger' });
await person('create_relationship', {
  from_memory_id: kiln,
  to_memory_id: loom,
  relationship_type: 'ENABLES',
  context: 'only works in summer',
});
await person('delete_memory', { memory_id: await add('In the trash') });
await person('erase_memories', { memory_ids: [await add('Deleted for good')] });
await add('The dentist is on Friday', { scope: 'personal' });
await add('The rent is too high', { workspace: MILL, private: true });
// Long enough for its next revision to be stored as a delta.
const firings = await add(Array.from({ length: 300 }, (_, i) => `Firing ${i} went well.`).join('\n'));
await person('update_memory', { memory_id: firings, append: 'The last one cracked.' });
await person('capture_conversation', {
  message: { client: 'cursor', session: 'one', id: '1', role: 'user', text: 'Which clay suits a celadon?' },
});

await add('The mill opens at six', { workspace: MILL });
const teamRemote = await dumpRemote(async (url) => {
  const colleague = openDevice('millhouse', 'Miller');
  await colleague.person('store_memory', { content: 'Oil the wheel weekly', workspace: MILL });
  for (const run of [colleague.person, person]) {
    await run('connect_sync', { url, team: true, name: 'acme' });
    await run('set_sync_scopes', { on: [MILL] });
    await run('sync_now', {});
  }
  await colleague.loci.close();
  // A test that opens the store must not call a port of the machine that made it.
  await person('disconnect_sync', {});
});

await person('set_preferences', { preferences: { theme: 'dark' } });
await person('create_key', { name: 'studio' });
forgetLastBackup();
const backup = await person('create_backup', {});
await person('export_memories', { path: join(home, 'export.json'), history: true });
await claude('update_memory', { memory_id: kiln, content: 'Fire the kiln at 1200', importance: 0.9 });
forgetLastBackup();
await loci.close();

let recoveryKey = '';

const ownRemote = (encrypt: boolean): Promise<string> =>
  dumpRemote(async (url) => {
    const copy = openDevice('studio', 'Potter', encrypt ? 'encrypted' : 'plain');
    await copy.person('restore_backup', { file: backup.file });
    recoveryKey = (await copy.person('connect_sync', { url, encrypt })).recovery_key ?? recoveryKey;
    await copy.loci.close();
  });

const files = {
  'memory.db': readFileSync(join(home, 'memory.db')),
  'backup.db': readFileSync(backup.file),
  'export.json': readFileSync(join(home, 'export.json')),
  'remote.json': await ownRemote(false),
  'encrypted-remote.json': await ownRemote(true),
  'recovery-key.txt': recoveryKey,
  'team-remote.json': teamRemote,
};
const folder = join(import.meta.dirname, `format-${FORMAT_VERSION}`);
mkdirSync(folder, { recursive: true });
for (const [name, data] of Object.entries(files)) writeFileSync(join(folder, `${name}.gz`), gzipSync(data));
rmSync(root, { recursive: true, force: true });

/**
 * Writes a small store and a backup of it in the current format: npx tsx test/keeping/make-format-fixture.ts
 * Run it once for each new format. The files of a released format never change.
 */
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FORMAT_VERSION } from '../../src/core/db/migrate';
import { readEnvironment } from '../../src/core/environment';
import { Loci } from '../../src/core/loci';

const home = mkdtempSync(join(tmpdir(), 'loci-fixture-'));
let timeMs = Date.parse('2026-03-01T09:00:00Z');
const loci = new Loci(
  readEnvironment({ LOCI_HOME: home, LOCI_SEMANTIC: 'off', LOCI_DEVICE_NAME: 'studio' }),
  { nowMs: () => (timeMs += 1000) },
);
const person = loci.as({ kind: 'person', client: 'app', session: 'app', workspace: null });
const claude = loci.as({ kind: 'client', client: 'claude', session: 'one', workspace: null });
const add = async (content: string, fields = {}) =>
  (await person('store_memory', { content, ...fields })).memory.id;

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
await person('set_preferences', { preferences: { theme: 'dark' } });
await person('create_key', { name: 'studio' });
const backup = await person('create_backup', {});
await claude('update_memory', { memory_id: kiln, content: 'Fire the kiln at 1200', importance: 0.9 });
// It names a path on this machine.
loci.store.db.run("DELETE FROM local_state WHERE key = 'last_backup'");
await loci.close();

const folder = join(import.meta.dirname, `format-${FORMAT_VERSION}`);
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, 'memory.db.gz'), gzipSync(readFileSync(join(home, 'memory.db'))));
writeFileSync(join(folder, 'backup.db.gz'), gzipSync(readFileSync(backup.file)));
rmSync(home, { recursive: true, force: true });

import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { backupsInFolder } from '../../src/core/features/storage/backup-folder';
import { Database } from '../../src/core/platform/db/database';
import { toStorageError } from '../../src/core/platform/db/storage-errors';
import { tempFolder, variablesFor } from '../support/home';
import { LOCI, runJson } from '../support/processes';
import { copyOfHome, fileOf, openStore } from './support';
import { tryLock } from '../../src/core/platform/file-lock';

const NOBODY = 65_534;
const onPosix = test.skipIf(process.platform === 'win32');

/** Permissions do not bind root. Load the code first, since the other user may not read it. */
async function boundByPermissions(work: () => unknown) {
  const isRoot = process.geteuid!() === 0;
  if (isRoot) process.seteuid!(NOBODY);
  try {
    await work();
  } finally {
    if (isRoot) process.seteuid!(0);
  }
}

/** No file of the process may grow past the limit, which is how a full disk looks to it. */
function runWithLimit(home: string, kilobytes: number, args: string[], input = '') {
  const script = `ulimit -f ${kilobytes}; "$@"; true`;
  const options = { env: variablesFor(home), cwd: home, input, encoding: 'utf8' } as const;
  return JSON.parse(
    execFileSync('bash', ['-c', script, 'bash', process.execPath, LOCI, '--json', ...args], options),
  );
}

test('a database that cannot grow refuses the write, still answers, and takes it once there is room', async () => {
  const { loci, run, add, get } = openStore();
  const { id } = await add('Kept');
  const { db } = loci.store;
  db.exec(`PRAGMA max_page_count = ${db.value<number>('PRAGMA page_count')}`);
  const long = 'clay '.repeat(20_000);
  await expect(run('update_memory', { memory_id: id, content: long })).rejects.toMatchObject({
    code: 'STORAGE_FULL',
  });
  expect((await get(id)).content).toBe('Kept');
  db.exec('PRAGMA max_page_count = 1000000');
  await add(long);
  expect(await run('check_health', {})).toMatchObject({ sound: true, memories: 2 });
});

onPosix('on a disk that fills, a write, a backup, a restore and a repair each fail whole', async () => {
  const first = openStore();
  const { id } = await first.add('Kept');
  const file = await first.backUp();
  await first.run('update_memory', { memory_id: id, content: 'Kept, and edited' });
  await first.loci.close();
  const home = copyOfHome(first.home);
  const half = Math.floor(statSync(fileOf(home)).size / 2048);

  const failures = [
    runWithLimit(home, half, ['add'], 'clay '.repeat(200_000)),
    runWithLimit(home, half, ['backup']),
    runWithLimit(home, half, ['restore', file]),
  ];
  const { run, get, loci } = openStore({ home });
  expect(await run('check_health', {})).toMatchObject({ sound: true, memories: 1 });
  loci.store.db.run("UPDATE memories SET content = 'garbled'");
  failures.push(runWithLimit(home, half, ['repair']));
  expect(failures.map(({ error }) => error.code)).toEqual(Array(4).fill('STORAGE_FULL'));
  expect(readdirSync(join(home, 'backups'))).toHaveLength(1);

  await runJson(home, ['repair']);
  expect((await get(id)).content).toBe('Kept, and edited');
});

onPosix(
  'a read-only folder has its own error, is not taken for damage, and can be read and backed up',
  async () => {
    const first = openStore();
    const { id } = await first.add('Kept');
    await openStore().backUp();
    await first.run('recall_memories', { query: 'kept' });
    await first.run('repair_store', {});
    await first.run('check_health', {});
    await first.loci.close();
    const home = copyOfHome(first.home);
    const { run, add } = openStore({ home });
    const file = join(tempFolder(), 'rescued.db');
    chmodSync(dirname(file), 0o777);

    chmodSync(fileOf(home), 0o444);
    chmodSync(home, 0o555);
    await boundByPermissions(async () => {
      await expect(add('Refused')).rejects.toMatchObject({ code: 'STORAGE_PERMISSION' });
      await expect(run('repair_store', {})).rejects.toMatchObject({ code: 'STORAGE_PERMISSION' });
      expect((await run('check_health', {})).findings[0]).toMatchObject({
        severity: 'error',
        code: 'STORAGE_PERMISSION',
      });
      expect((await run('get_memory', { memory_id: id })).memory.content).toBe('Kept');
      expect((await run('recall_memories', { query: 'kept' })).memories).toMatchObject([{ id }]);
      expect(await run('create_backup', { file })).toMatchObject({ memories: 1 });
    }).finally(() => {
      chmodSync(home, 0o700);
      chmodSync(fileOf(home), 0o600);
    });
    await add('Taken');
    expect(await runJson(home, ['check'])).toMatchObject({ sound: true, memories: 2 });
  },
);

onPosix('a read-only copy of a store that was open is read with its WAL', async () => {
  const first = openStore();
  const { id } = await first.add('Only in the WAL');
  await first.get(id);
  await first.backUp();
  const home = copyOfHome(first.home);
  const { get, run } = openStore({ home });
  const file = join(tempFolder(), 'rescued.db');
  chmodSync(dirname(file), 0o777);

  for (const part of [fileOf(home), `${fileOf(home)}-wal`]) chmodSync(part, 0o444);
  chmodSync(home, 0o555);
  await boundByPermissions(async () => {
    expect((await get(id)).content).toBe('Only in the WAL');
    expect(await run('create_backup', { file })).toMatchObject({ memories: 1 });
  }).finally(() => {
    chmodSync(home, 0o700);
  });
});

onPosix('a lock whose file can only be read is refused, and not shared', async () => {
  const file = join(tempFolder(), 'lock');
  tryLock(file)!.release({ keepFile: true });
  expect(statSync(file).size).toBe(0);
  chmodSync(dirname(file), 0o777);
  chmodSync(file, 0o444);
  await boundByPermissions(() => expect(() => tryLock(file)).toThrow('cannot be opened for writing'));
});

onPosix('a backup folder that cannot be read is named', async () => {
  const { add, backUp, run, home } = openStore();
  await add('Kept');
  await backUp();
  chmodSync(home, 0o755);
  chmodSync(join(home, 'backups'), 0);
  await boundByPermissions(() => {
    expect(() => backupsInFolder(fileOf(home))).toThrow('The backup folder cannot be read.');
  }).finally(() => {
    chmodSync(join(home, 'backups'), 0o700);
  });
  expect((await run('list_backups', {})).backups).toHaveLength(1);
});

test.each([
  [1544, 'STORAGE_PERMISSION'],
  [773, 'STORAGE_LOCKED'],
  [779, 'STORAGE_CORRUPTION'],
])('SQLite code %i, for which libSQL has no name, is %s', (number, code) => {
  const error = Object.assign(new Error('refused'), { code: `UNKNOWN_SQLITE_ERROR_${number}` });
  expect(toStorageError(error, 'memory.db')).toMatchObject({ code });
});

test('a locked database has its own error, can be read and backed up, and takes writes again afterwards', async () => {
  const { loci, run, add, get, home } = openStore();
  const { id } = await add('Kept');
  loci.store.db.exec('PRAGMA busy_timeout = 20');
  const tool = new Database(fileOf(home));
  tool.exec('BEGIN IMMEDIATE');
  await expect(add('Refused')).rejects.toMatchObject({ code: 'STORAGE_LOCKED' });
  expect((await get(id)).content).toBe('Kept');
  expect((await run('create_backup', {})).memories).toBe(1);
  expect((await run('check_health', {})).findings[0].code).toBe('STORAGE_LOCKED');
  tool.close();
  await add('Taken');
  expect(await run('check_health', {})).toMatchObject({ sound: true, memories: 2 });
});

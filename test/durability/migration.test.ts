/** The upgrade of a store of format 1, by real processes that are killed, that race, or that meet damage. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { listBackups } from '../../src/core/features/storage/backup-folder';
import { formatOf } from '../../src/core/features/storage/header';
import { tempFolder, variablesFor } from '../support/home';
import { runJson } from '../support/processes';
import { copyOfHome, fileOf, openStore, overwrite, PAGE_BYTES, wipePagesWith } from './support';

const VICTIM = join(import.meta.dirname, 'upgrade-victim.ts');

function releasedHome(): string {
  const home = tempFolder();
  writeFileSync(fileOf(home), gunzipSync(readFileSync(join(import.meta.dirname, 'format-1/memory.db.gz'))));
  return home;
}

const upgradedState = () => openStore({ home: releasedHome() }).state();

test('an upgrade that is killed at each of its reports in turn is finished by the next process', async () => {
  const home = releasedHome();
  let kills = 0;
  for (; ; kills++) {
    const child = spawn(process.execPath, ['--import', 'tsx', VICTIM, String(kills)], {
      env: variablesFor(home),
      stdio: 'inherit',
    });
    const [status] = await once(child, 'exit');
    // Windows has no signals, and ends a killed process with 1.
    if (process.platform === 'win32' ? status !== 1 : child.signalCode !== 'SIGKILL') {
      expect(status).toBe(0);
      break;
    }
    expect(formatOf(fileOf(home))).toBe(1);
  }
  expect(kills).toBeGreaterThan(5);
  const { run, state } = openStore({ home });
  expect(state()).toEqual(upgradedState());
  expect((await run('check_health', {})).sound).toBe(true);
});

test('processes that start together upgrade once, after one backup that restores, and lose no write', async () => {
  const home = releasedHome();
  const notes = ['One', 'Two', 'Three'];
  const answers = await Promise.all(notes.map((note) => runJson(home, ['add', note])));
  expect(answers.filter(({ error }) => error)).toEqual([]);
  const before = upgradedState();
  const { memories } = openStore({ home }).state();
  expect(memories).toHaveLength(before.memories.length + notes.length);
  expect(memories).toEqual(expect.arrayContaining(before.memories));

  const backups = listBackups(fileOf(home)).filter(({ reason }) => reason === 'migration');
  expect(backups.map(({ file }) => formatOf(file))).toEqual([1]);
  const other = openStore();
  await other.run('restore_backup', { file: backups[0]!.file });
  expect(other.state()).toEqual(before);
});

test('an upgrade that cannot back up changes nothing', async () => {
  const home = releasedHome();
  writeFileSync(join(home, 'backups'), 'in the way');
  expect((await runJson(home, ['status'])).error.message).toContain('copy of the database');
  expect(formatOf(fileOf(home))).toBe(1);
});

test.each([
  ['its first page', (file: string) => overwrite(file, 0, Buffer.alloc(PAGE_BYTES))],
  ['the page of its settings', (file: string) => wipePagesWith(file, '"dark"')],
  ['its last page', (file: string) => truncateSync(file, readFileSync(file).length - PAGE_BYTES)],
])('a file of format 1 that has lost %s is repaired, with every memory', async (_what, harm) => {
  const damaged = releasedHome();
  harm(fileOf(damaged));
  expect((await runJson(damaged, ['status'])).error.code).toBe('STORAGE_CORRUPTION');

  const { run, state } = openStore({ home: copyOfHome(damaged) });
  expect((await run('check_health', {})).sound).toBe(false);
  const { recovery } = await run('repair_store', {});
  expect(recovery).toMatchObject({ lost: { memories: 0 } });
  expect(existsSync(recovery!.set_aside)).toBe(true);
  expect(state()).toEqual(upgradedState());
  expect((await run('check_health', {})).sound).toBe(true);
});

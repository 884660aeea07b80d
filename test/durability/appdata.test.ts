// The move out of AppData, on any system. test/windows has what only Windows can show.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { keepSecret, readSecret } from '../../src/core/features/sync/secrets';
import { Loci } from '../../src/core/loci';
import { readEnvironment } from '../../src/core/platform/environment';
import { openCore, PERSON } from '../support/core';
import { tempFolder, variablesFor } from '../support/home';

const keychain = vi.hoisted(() => new Map<string, string>());
vi.mock('../../src/core/platform/keychain', () => ({
  async askKeychain(_environment, { action, account, value }) {
    if (action === 'write') keychain.set(account, value);
    return keychain.get(account) ?? null;
  },
}));

const REAL = 'AppData/Roaming/Loci';
const REDIRECTED = 'AppData/Local/Packages/Claude_pzs8sxrjxfjjc/LocalCache/Roaming/Loci';

function start(user: string, more = {}) {
  const loci = new Loci(readEnvironment(variablesFor(user, { LOCI_HOME: '', ...more }), 'win32'));
  onTestFinished(() => loci.close());
  const run = loci.as(PERSON);
  const titles = async () => (await run('list_memories', {})).memories.map(({ title }) => title).sort();
  return { loci, run, titles };
}

/** A data folder as a killed helper leaves it, with its last memory in the WAL alone. */
async function leaveStore(folder: string, name: string) {
  const { loci, home, run, add } = openCore({ home: folder, platform: 'linux' });
  await add(`${name} early`);
  await run('create_key', { name });
  await run('create_backup', {});
  await run('create_backup', { file: join(home, `${name}.db`) });
  await add(`${name} late`);
  fs.writeFileSync(join(home, 'sync-token-1234'), name);
  fs.mkdirSync(join(home, 'models'));
  fs.writeFileSync(join(home, 'models/weights'), name);
  const killed = tempFolder();
  fs.cpSync(home, killed, { recursive: true, filter: (path) => !path.endsWith('-shm') });
  await loci.close();
  fs.rmSync(home, { recursive: true });
  fs.cpSync(killed, home, { recursive: true });
  expect(fs.readFileSync(join(home, 'memory.db'), 'latin1')).not.toContain(`${name} late`);
}

test.each([REAL, REDIRECTED])('a store in %s comes over whole', async (place) => {
  const user = tempFolder();
  await leaveStore(join(user, place), 'app');
  const { loci, run, titles } = start(user);
  const { backups } = await run('list_backups', {});
  expect(backups.map(({ file }) => dirname(file)).sort()).toEqual([
    join(user, '.loci'),
    join(user, '.loci/backups'),
  ]);
  expect(await titles()).toEqual(['app early', 'app late']);
  expect((await run('list_keys', {})).keys).toMatchObject([{ name: 'app' }]);
  expect(fs.readdirSync(loci.environment.home)).toEqual(
    expect.arrayContaining(['sync-token-1234', 'models']),
  );
  expect([join(user, place), join(user, '.loci/incoming')].filter(fs.existsSync)).toEqual([]);
});

test('a WAL that was redirected apart from its database is not lost', async () => {
  const user = tempFolder();
  await leaveStore(join(user, REAL), 'app');
  fs.mkdirSync(join(user, REDIRECTED), { recursive: true });
  fs.renameSync(join(user, REAL, 'memory.db-wal'), join(user, REDIRECTED, 'memory.db-wal'));
  expect(await start(user).titles()).toEqual(['app early', 'app late']);
});

/** The disk is full at the first copy of a WAL. */
function fillDiskOnce() {
  const original = fs.writeFileSync;
  const writing = vi.spyOn(fs, 'writeFileSync').mockImplementation((path, ...rest) => {
    if (!String(path).endsWith('-wal')) return original(path, ...rest);
    restore();
    throw Object.assign(new Error('no space left'), { code: 'ENOSPC', syscall: 'write' });
  });
  function restore() {
    writing.mockRestore();
    syncBuiltinESMExports();
  }
  onTestFinished(restore);
  syncBuiltinESMExports();
}

test.each(['alone', 'beside a redirected store', 'with its WAL redirected'])(
  'a full disk loses nothing of the app’s store %s',
  async (layout) => {
    const user = tempFolder();
    await leaveStore(join(user, REAL), 'app');
    const hasTwo = layout === 'beside a redirected store';
    if (hasTwo) await leaveStore(join(user, REDIRECTED), 'claude');
    if (layout === 'with its WAL redirected') {
      fs.mkdirSync(join(user, REDIRECTED), { recursive: true });
      fs.renameSync(join(user, REAL, 'memory.db-wal'), join(user, REDIRECTED, 'memory.db-wal'));
    }
    fillDiskOnce();
    const first = start(user);
    expect(await first.titles().catch(({ code }) => code)).toEqual(
      hasTwo ? ['app early', 'app late'] : 'STORAGE_FULL',
    );
    await first.loci.close();
    expect(await start(user).titles()).toEqual([
      'app early',
      'app late',
      ...(hasTwo ? ['claude early', 'claude late'] : []),
    ]);
  },
);

test('the WAL of a deleted store does not take the place of the one that comes over', async () => {
  const user = tempFolder();
  await leaveStore(join(user, REAL), 'app');
  fs.mkdirSync(join(user, '.loci'));
  fs.writeFileSync(join(user, '.loci/memory.db-wal'), '');
  expect(await start(user).titles()).toEqual(['app early', 'app late']);
});

test('the backups of a store that was lost come over with its ledger, and revive nothing erased', async () => {
  const user = tempFolder();
  const older = openCore({ home: join(user, REAL) });
  const [, erased] = [await older.add('Kept'), await older.add('Erased')];
  await older.run('create_backup', {});
  await older.run('erase_memories', { memory_ids: [erased.id] });
  await older.loci.close();
  fs.rmSync(join(older.home, 'memory.db'));
  const { run, titles } = start(user);
  await run('restore_backup', { file: (await run('list_backups', {})).backups.at(-1)!.file });
  expect(await titles()).toEqual(['Kept']);
});

test('a former place that is a link to the new one is left alone', async () => {
  const user = tempFolder();
  await leaveStore(join(user, '.loci'), 'app');
  fs.mkdirSync(dirname(join(user, REAL)), { recursive: true });
  fs.symlinkSync(join(user, '.loci'), join(user, REAL), 'junction');
  const { run, titles } = start(user);
  expect([await titles(), (await run('list_backups', {})).backups.length]).toEqual([
    ['app early', 'app late'],
    2,
  ]);
});

test('a config that names the former place follows, and a token in the keychain is still found', async () => {
  const user = tempFolder();
  const secret = { kind: 'token', url: 'libsql://a.example' } as const;
  const former = readEnvironment(variablesFor(join(user, REAL), { LOCI_KEYCHAIN: 'on' }), 'linux');
  await keepSecret(former, secret, 'zebrafinch');
  expect(await readSecret(start(user).loci.store, secret, 'keychain')).toBe('zebrafinch');
  for (const named of [
    { LOCI_HOME: join(user, REAL) },
    { LOCI_HOME: join(user, REDIRECTED) },
    { MEMORY_TURSO_PATH: join(user, REAL, 'memory.db') },
  ])
    expect(start(user, named).loci.environment.databasePath).toBe(join(user, '.loci/memory.db'));
});

test('another data folder moves nothing, and a database under another name stays where it is named', async () => {
  const user = tempFolder();
  const variables = { MEMORY_TURSO_PATH: join(user, REAL, 'work.db') };
  await leaveStore(join(user, REAL), 'app');
  const work = openCore({ variables });
  await work.add('At work');
  await work.loci.close();
  expect(await start(user, { LOCI_HOME: join(user, 'other') }).titles()).toEqual([]);
  expect(fs.existsSync(join(user, '.loci'))).toBe(false);
  expect(await start(user, variables).titles()).toEqual(['At work']);
  expect(await start(user).titles()).toEqual(['app early', 'app late']);
});

test('a store that a released helper makes later joins the one in use, and a damaged one is kept', async () => {
  const user = tempFolder();
  const released = gunzipSync(fs.readFileSync(join(import.meta.dirname, 'format-1/memory.db.gz')));
  const upgraded = openCore();
  fs.writeFileSync(join(upgraded.home, 'memory.db'), released);
  const { memories, relationships } = await upgraded.run('get_status', {});
  const first = start(user);
  await first.run('store_memory', { content: 'Here first' });
  await first.loci.close();
  for (const [place, bytes] of [
    [REDIRECTED, released],
    [REAL, 'garbled'.repeat(999)],
  ] as const) {
    fs.mkdirSync(join(user, place), { recursive: true });
    fs.writeFileSync(join(user, place, 'memory.db'), bytes);
  }
  const { run } = start(user);
  expect(await run('get_status', {})).toMatchObject({ memories: memories + 1, relationships });
  expect((await run('list_backups', {})).backups.map(({ reason }) => reason)).toContain('damaged');
  expect(await run('check_health', {})).toMatchObject({ sound: true });
});

test('two stores become one, wherever the move is killed and also where nothing can be renamed out', async () => {
  const user = tempFolder();
  await leaveStore(join(user, REAL), 'app');
  await leaveStore(join(user, REDIRECTED), 'claude');

  // What the disk holds before each rename and removal is what a kill would leave.
  const states: string[] = [];
  let isInside = false;
  for (const name of ['renameSync', 'rmSync'] as const) {
    const original = fs[name];
    vi.spyOn(fs, name).mockImplementation((path, more) => {
      if (name === 'renameSync' && String(path).includes('AppData'))
        throw Object.assign(new Error('cross-device link'), { code: 'EXDEV' });
      if (!isInside && String(path).startsWith(user) && fs.existsSync(path)) {
        isInside = true;
        states.push(tempFolder());
        fs.cpSync(user, states.at(-1)!, { recursive: true, filter: (file) => !/-(shm|lock)$/.test(file) });
        isInside = false;
      }
      return original(path, more);
    });
  }
  const restore = () => [vi.restoreAllMocks(), syncBuiltinESMExports()];
  onTestFinished(() => void restore());
  syncBuiltinESMExports();
  const moving = start(user);
  await moving.titles();
  restore();
  await moving.loci.close();
  expect(states.length).toBeGreaterThan(20);

  for (const [step, state] of [...states, user].entries()) {
    const { loci, run, titles } = start(state);
    expect(await titles(), `step ${step}`).toEqual(['app early', 'app late', 'claude early', 'claude late']);
    expect((await run('list_keys', {})).keys, `step ${step}`).toMatchObject([{ name: 'app' }]);
    const read = (path: string) => fs.readFileSync(join(state, '.loci', path), 'utf8');
    expect([read('sync-token-1234'), read('models/weights').length > 0]).toEqual(['app', true]);
    expect([REAL, REDIRECTED, '.loci/incoming'].filter((place) => fs.existsSync(join(state, place)))).toEqual(
      [],
    );
    await loci.close();
  }
});

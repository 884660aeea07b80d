/** The faults that sync engines are known for. Each test ends with all devices equal. */
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REMOTE_FORMAT } from '../../src/core/features/sync/remote-schema';
import { findRemote } from '../../src/core/features/sync/remotes';
import { makeKey } from '../../src/core/kernel/keys';
import { nextStamp } from '../../src/core/kernel/clock';
import { deviceId } from '../../src/core/kernel/device';
import { putRecords } from '../../src/core/kernel/put';
import { lastChange, readCells } from '../../src/core/kernel/read';
import { manualClock } from '../support/clock';
import { addMany, expectAgreement, openDevice, openPair } from '../support/devices';
import { tempFolder } from '../support/home';
import { startRemote } from '../support/remote';

const today = () => manualClock(new Date().toISOString());
const historyOf = async (device, memory_id: string) =>
  (await device.run('get_memory_history', { memory_id })).revisions.map(({ content }) => content);

test('a clock that jumps back, even over a restart, still lets the later edit win', async () => {
  const remote = await startRemote();
  const clock = today();
  const [before, b] = [openDevice(remote, 'a', clock), openDevice(remote, 'b')];
  const { id } = await before.add('Gate code', { importance: 0.1 });
  await expectAgreement(before, b);
  await before.loci.close();

  clock.passDays(-400);
  const a = openDevice(remote, 'a', { ...clock, home: before.home });
  await a.edit(id, { importance: 0.9, content: 'Gate code changes in May' });
  await expectAgreement(a, b);
  expect(await b.get(id)).toMatchObject({ importance: 0.9, content: 'Gate code changes in May' });
  expect((await a.status()).warnings).toEqual([expect.stringMatching(/this device, a, is 400 days behind/)]);
});

test('after a clock was a year ahead, later edits win and a warning names the device', async () => {
  const remote = await startRemote();
  const clock = today();
  const [a, b] = [openDevice(remote, 'hasty-laptop', clock), openDevice(remote, 'b')];
  clock.passDays(365);
  const { id } = await a.add('From the future', { importance: 0.1 });
  clock.passDays(-365);
  await expectAgreement(a, b);

  await b.edit(id, { importance: 0.6 });
  await expectAgreement(a, b);
  expect((await a.get(id)).importance).toBe(0.6);
  await a.edit(id, { importance: 0.7 });
  await expectAgreement(a, b);
  expect((await b.get(id)).importance).toBe(0.7);
  expect((await b.status()).warnings).toEqual([expect.stringMatching(/hasty-laptop was 365 days ahead/)]);
});

test('equal stamps have one winner everywhere, and two processes of a device never make them', async () => {
  const { remote, a, b, id } = await openPair();
  const stamp = a.loci.store.db.write(() => nextStamp(a.loci.store));
  putRecords(a.loci.store, [{ kind: 'memory', id: makeKey(id, null), cells: { importance: [stamp, 0.2] } }]);
  putRecords(b.loci.store, [{ kind: 'memory', id: makeKey(id, null), cells: { importance: [stamp, 0.3] } }]);
  await expectAgreement(a, b);

  const frozen = { ...today(), home: a.home };
  const stores = [openDevice(remote, 'a', frozen).loci.store, openDevice(remote, 'a', frozen).loci.store];
  const stamps = [...stores, ...stores, ...stores].map((store) => store.db.write(() => nextStamp(store)));
  expect(stamps).toEqual([...new Set(stamps)].sort());
});

test('a copied database takes a new id, and the edits and uses of both copies survive', async () => {
  const { remote, a, b, id } = await openPair();
  const home = tempFolder();
  await a.loci.close();
  copyFileSync(join(a.home, 'memory.db'), join(home, 'memory.db'));
  const copy = openDevice(remote, 'a', { home });
  expect(deviceId(copy.loci.store.db)).not.toBe(deviceId(a.loci.store.db));
  for (const [device, tag] of [
    [a, 'original'],
    [copy, 'copy'],
  ] as const) {
    await device.edit(id, { add_tags: [tag] });
    await device.run('get_memory', { memory_id: id });
  }
  await expectAgreement(a, copy, b);
  expect(await b.get(id)).toMatchObject({ use_count: 3, tags: expect.arrayContaining(['original', 'copy']) });
});

test('a database that is put back in its own place takes a new id, and gets back what it forgot', async () => {
  const { a, b, id } = await openPair();
  const [file, earlierId] = [a.loci.store.db.path, deviceId(a.loci.store.db)];
  await a.loci.close();
  const backup = readFileSync(file);
  await a.edit(id, { add_tags: ['forgotten'] });
  await a.sync();
  await a.loci.close();
  writeFileSync(file, backup);

  await a.edit(id, { add_tags: ['later'] });
  await expectAgreement(a, b);
  expect((await a.get(id)).tags.toSorted()).toEqual(['forgotten', 'later']);
  expect(deviceId(a.loci.store.db)).not.toBe(earlierId);
});

test('a push whose answer is lost is not repeated', async () => {
  const { remote, a, b, id } = await openPair();
  await a.edit(id, { append: 'once' });
  await a.run('get_memory', { memory_id: id });
  remote.requests.length = 0;
  remote.fault = ({ writes }) => (writes ? 'drop-reply' : undefined);
  await a.sync();
  expect(remote.requests.filter(({ writes }) => writes)).toHaveLength(1);
  await expectAgreement(a, b);
  expect((await b.get(id)).use_count).toBe(2);
  expect(await historyOf(b, id)).toHaveLength(2);
});

test('a pull that fails at its very end leaves rows, clock and cursor as they were', async () => {
  const { a, b, id } = await openPair();
  await a.edit(id, { append: 'news' });
  await a.sync();
  const { db } = b.loci.store;
  const state = () => [
    lastChange(db),
    db.value("SELECT value FROM local_state WHERE key = 'clock'"),
    findRemote(b.loci.store).state.position,
  ];
  const before = state();
  db.exec(`CREATE TEMP TRIGGER crash BEFORE INSERT ON local_state WHEN new.key GLOB 'sync.position *' AND new.value ->> 'cursor' > ${findRemote(b.loci.store).state.position.cursor}
    BEGIN SELECT RAISE(ABORT, 'crash'); END`);
  await expect(b.sync()).rejects.toThrow('crash');
  expect(state()).toEqual(before);
  db.exec('DROP TRIGGER crash');
  await expectAgreement(a, b);
});

test('an old edit that is pushed late is still pulled', async () => {
  const { a, b } = await openPair();
  const old = await a.add('Written long ago');
  await b.add('Written since');
  await b.sync();
  await a.sync();
  await b.sync();
  expect((await b.get(old.id)).content).toBe('Written long ago');
  await expectAgreement(a, b);
});

test('an edit made while its memory is on the way still waits after the answer', async () => {
  const { remote, a, b, id } = await openPair();
  await a.edit(id, { importance: 0.2 });
  remote.fault = async ({ writes }) => {
    if (!writes) return;
    remote.fault = () => ({ status: 400 });
    await a.edit(id, { importance: 0.9 });
  };
  await expect(a.sync()).rejects.toThrow();
  expect((await a.status()).changes_waiting).toBe(1);
  remote.fault = undefined;
  await expectAgreement(a, b);
  expect((await b.get(id)).importance).toBe(0.9);
});

test('a push that another device overtook is refused, merged and sent again', async () => {
  const { remote, a, b, id } = await openPair();
  await a.edit(id, { add_tags: ['a'] });
  await b.edit(id, { add_tags: ['b'] });
  remote.fault = async ({ writes }) => {
    if (!writes) return;
    remote.fault = undefined;
    await b.sync();
  };
  await a.sync();
  const c = openDevice(remote, 'c');
  await c.sync();
  expect((await c.get(id)).tags.toSorted()).toEqual(['a', 'b']);
  await expectAgreement(a, b, c);
});

test('edits of different fields and lines both survive, and an overlap stays as a conflict', async () => {
  const { a, b, id } = await openPair('one\ntwo\nthree');
  await a.edit(id, { content: 'ONE\ntwo\nthree', importance: 0.9 });
  await b.edit(id, { content: 'one\ntwo\nTHREE', pinned: true });
  await expectAgreement(a, b);
  expect(await a.get(id)).toMatchObject({
    content: 'ONE\ntwo\nTHREE',
    importance: 0.9,
    pinned: true,
    conflicted: false,
  });

  await a.edit(id, { content: 'ONE\nby a\nTHREE' });
  await b.edit(id, { content: 'ONE\nfrom b\nTHREE' });
  await expectAgreement(a, b);
  const { conflicts } = await a.run('list_conflicts', {});
  expect(conflicts.flatMap(({ current, other }) => [current!.content, other.content]).toSorted()).toEqual([
    'ONE\nby a\nTHREE',
    'ONE\nfrom b\nTHREE',
  ]);
  expect(await b.run('list_conflicts', {})).toEqual({ conflicts, total: 1 });
  expect(await historyOf(b, id)).toEqual(expect.arrayContaining(['ONE\nby a\nTHREE', 'ONE\nfrom b\nTHREE']));
});

test.each(['trash', 'edit'])(
  'an edit survives a move to the trash, with the %s synced first',
  async (first) => {
    const { a, b, id } = await openPair();
    await b.edit(id, { content: 'Still needed' });
    await a.run('delete_memory', { memory_id: id });
    await (first === 'trash' ? expectAgreement(a, b) : expectAgreement(b, a));
    expect(await a.get(id)).toMatchObject({ content: 'Still needed', trashed_at: null });

    await a.run('delete_memory', { memory_id: id });
    await expectAgreement(a, b);
    expect((await b.get(id)).trashed_at).not.toBeNull();
  },
);

test('an entity that was deleted permanently, and a link that was removed, can be made again', async () => {
  const { a, b, id } = await openPair();
  const entity = { type: 'entity', title: 'Mill' };
  const first = await a.add('- grinds corn', entity);
  await a.run('erase_memories', { memory_ids: [first.id] });
  await expectAgreement(a, b);
  const again = await b.add('- saws wood', entity);
  const link = { from_memory_id: id, to_memory_id: again.id, relationship_type: 'RELATED_TO' };
  const { relationship } = await b.run('create_relationship', link);
  await expectAgreement(a, b);
  await a.run('delete_relationship', { relationship_id: relationship.id });
  await expectAgreement(a, b);
  await b.run('create_relationship', link);
  await expectAgreement(a, b);
  expect((await a.get(again.id)).content).toBe('- saws wood');
  expect((await a.run('get_status', {})).relationships).toBe(1);
});

test.each([
  ['replaced by an empty one', (remote) => remote.restore()],
  ['emptied of its records', (remote) => remote.sql('DELETE FROM loci_records')],
  [
    'swapped for another that holds memories',
    async (remote) => {
      await remote.restore();
      const stranger = openDevice(remote, 'stranger');
      addMany(stranger, 20);
      await stranger.sync();
    },
  ],
])('a remote that was %s deletes nothing, and is filled again', async (_name, damage) => {
  const { remote, a, b, id } = await openPair('Kept');
  await damage(remote);
  await a.sync();
  expect((await a.status()).warnings).toEqual([expect.stringContaining('emptied, replaced or restored')]);
  const fresh = openDevice(remote, 'fresh');
  await expectAgreement(fresh, a, b);
  expect((await fresh.get(id)).content).toBe('Kept');
});

test('a remote that was rewound and has grown past the old cursor is noticed', async () => {
  const { remote, a, b } = await openPair();
  const snapshot = await remote.snapshot();
  const lost = await a.add('Pushed after the snapshot');
  await a.sync();
  await remote.restore(snapshot);
  addMany(b, 10);
  await b.sync();

  await a.sync();
  expect((await a.status()).warnings).toHaveLength(1);
  await expectAgreement(a, b);
  expect((await b.get(lost.id)).content).toBe('Pushed after the snapshot');
  expect(a.titles()).toHaveLength(12);
});

test('cells and kinds of a newer release survive an edit by this one', async () => {
  const { remote, a, b, id } = await openPair();
  const stamp = a.loci.store.db.write(() => nextStamp(a.loci.store));
  putRecords(a.loci.store, [
    { kind: 'memory', id: makeKey(id, null), cells: { mood: [stamp, { hue: 3 }], type: [stamp, 'dream'] } },
  ]);
  await a.sync();
  await remote.sql("INSERT INTO loci_records (owner, kind, id, cells) VALUES (?1, 'sketch', ?1, ?2)", [
    id,
    `{"ink":["${stamp}",1]}`,
  ]);
  await b.sync();
  await b.edit(id, { append: 'more', importance: 1 });
  const fresh = openDevice(remote, 'fresh');
  await expectAgreement(b, fresh, a);
  expect(readCells(fresh.loci.store.db, 'memory', makeKey(id, null))).toMatchObject({
    mood: [stamp, { hue: 3 }],
    type: [stamp, 'dream'],
  });
  expect(await remote.contents()).toContain('sketch');
  expect((await b.status()).warnings).toEqual([]);
});

test('a remote of a newer format pauses sync, and nothing else', async () => {
  const { remote, a, b, id } = await openPair();
  await remote.sql(`UPDATE loci_state SET format = ${REMOTE_FORMAT + 1}`);
  await a.edit(id, { append: 'meanwhile' });
  await expect(a.sync()).rejects.toMatchObject({ code: 'FORMAT_TOO_NEW' });
  await remote.sql('ALTER TABLE loci_records RENAME TO loci_rows');
  await expect(a.sync()).rejects.toMatchObject({ code: 'FORMAT_TOO_NEW' });
  expect(await a.status()).toMatchObject({ changes_waiting: 1, last_error: { code: 'FORMAT_TOO_NEW' } });

  await remote.sql('ALTER TABLE loci_rows RENAME TO loci_records');
  await remote.sql(`UPDATE loci_state SET format = ${REMOTE_FORMAT}`);
  await expectAgreement(a, b);
});

test('a link that arrives before its ends is kept, and shows once they do', async () => {
  const remote = await startRemote();
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  const [from, to] = [await a.add('Mill'), await a.add('Weir')];
  await a.run('create_relationship', {
    from_memory_id: from.id,
    to_memory_id: to.id,
    relationship_type: 'REQUIRES',
  });
  const { db } = a.loci.store;
  findRemote(a.loci.store).state.move({ collected: lastChange(db) - 1 });
  await a.sync();
  expect((await b.sync()).pulled).toBe(1);
  expect((await b.run('get_status', {})).relationships).toBe(0);

  findRemote(a.loci.store).state.move({ collected: 0 });
  await expectAgreement(a, b);
  expect((await b.run('get_status', {})).relationships).toBe(1);
});

test('a link, a workspace and an entity made on two devices are one of each', async () => {
  const { a, b, id } = await openPair();
  const other = await a.add('Other');
  await expectAgreement(a, b);
  for (const [device, workspace, fact] of [
    [a, 'git@github.com:acme/mill.git', '- old'],
    [b, 'https://github.com/acme/mill', '- loud'],
  ] as const) {
    await device.run('create_relationship', {
      from_memory_id: id,
      to_memory_id: other.id,
      relationship_type: 'solves',
    });
    await device.add(fact, { type: 'entity', title: 'Mill', workspace });
  }
  await expectAgreement(a, b);
  expect(await b.run('get_status', {})).toMatchObject({ memories: 3, relationships: 1, conflicts: 0 });
  expect((await b.run('list_workspaces', {})).workspaces).toHaveLength(1);
  expect(b.loci.store.db.value("SELECT content FROM memories WHERE title = 'Mill'")).toBe('- old\n- loud');
});

test('two uses here and three there are five, and both added tags stay', async () => {
  const { a, b, id } = await openPair();
  for (const device of [a, a, b, b, b]) await device.run('get_memory', { memory_id: id });
  await a.edit(id, { tags: ['tide'] });
  await b.edit(id, { tags: ['moon'] });
  await expectAgreement(a, b);
  expect(await a.get(id)).toMatchObject({ use_count: 1 + 5, tags: ['tide', 'moon'] });
});

test.each([
  ['a few', 0],
  ['more than the remote remembers', 200_000],
])(
  'a device that is back after %s pushes revives nothing, and its new work survives',
  async (_name, pushes) => {
    const { remote, a, b, id } = await openPair('Erased meanwhile');
    const trashed = await a.add('Trashed meanwhile');
    await expectAgreement(a, b);
    await a.run('erase_memories', { memory_ids: [id] });
    await a.run('delete_memory', { memory_id: trashed.id });
    await a.sync();
    if (pushes) {
      await remote.sql(`UPDATE loci_state SET push = push + ${pushes}`);
      await remote.sql('DELETE FROM loci_pushes');
    }

    await b.edit(id, { pinned: true });
    await b.add('New work');
    await expectAgreement(b, a);
    expect(a.titles()).toEqual(['New work', 'Trashed meanwhile']);
    expect((await b.get(trashed.id)).trashed_at).not.toBeNull();
    expect(await remote.contents()).not.toContain('Erased meanwhile');
    expect((await b.status()).warnings).toEqual([]);
  },
);

test('with an expired token edits queue and retries stop, until a new one is given', async () => {
  const remote = await startRemote({ token: 'first' });
  const a = openDevice({ variables: { LOCI_KEYCHAIN: 'off' } }, 'a');
  await a.run('connect_sync', { url: remote.url, token: 'first' });
  remote.token = 'second';
  await a.add('Queued');
  await expect(a.sync()).rejects.toMatchObject({ code: 'SYNC_TOKEN_REFUSED' });
  expect(await a.status()).toMatchObject({ changes_waiting: 1, retry_at: null });
  expect((await a.run('sync_now', { automatic: true })).requests).toBe(0);

  await a.run('connect_sync', { url: remote.url, token: 'second' });
  const b = openDevice(remote, 'b', { variables: { TURSO_AUTH_TOKEN: 'second' } });
  await expectAgreement(b, a);
  expect(b.titles()).toEqual(['Queued']);
});

test('a hung request times out without holding up writes, and a wake leads to one sync across processes', async () => {
  const { remote, a, b } = await openPair();
  const impatient = openDevice(remote, 'a', { home: a.home, variables: { LOCI_SYNC_TIMEOUT: '0.3' } });
  remote.fault = () => 'hang';
  const hung = impatient.sync().catch((error) => error);
  await a.add('Written meanwhile');
  expect(await hung).toMatchObject({ code: 'SYNC_OFFLINE', message: expect.stringContaining('in time') });

  remote.fault = undefined;
  const options = { home: a.home, variables: { MEMORY_TURSO_AUTO_SYNC: 'true' } };
  const processes = [1, 2, 3].map(() => openDevice(remote, 'a', options));
  const results = await Promise.all(processes.map(({ run }) => run('sync_now', { automatic: true })));
  expect(results.filter(({ requests }) => requests > 0)).toHaveLength(1);
  await expectAgreement(a, b);
});

test('a first sync with data on both sides is paged, goes on after a break, and sets a bad row aside', async () => {
  const count = Number(process.env.LOCI_FIRST_SYNC_MEMORIES ?? 2_400) / 2;
  const remote = await startRemote();
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  addMany(a, count);
  addMany(b, count);
  const failAfter = (isCounted: (request) => boolean) => {
    let seen = 0;
    remote.fault = (request) => (isCounted(request) && ++seen > 1 ? { status: 400 } : undefined);
  };

  failAfter(({ body }) => body.includes('INTO loci_records'));
  await expect(a.sync()).rejects.toThrow();
  remote.fault = undefined;
  await remote.sql(
    "INSERT INTO loci_records (owner, kind, id, cells) VALUES ('bad', 'memory', 'bad', '{\"ti')",
  );
  expect((await a.sync()).pushed).toBe(2 * count - 2_000);

  failAfter(() => true);
  await expect(b.sync()).rejects.toThrow();
  remote.fault = undefined;
  const labels = new Set<string>();
  const person = { kind: 'person', client: 'app', session: 'app', workspace: null } as const;
  const { pulled, pushed, status } = await b.loci.as(person, {
    onEvent(event) {
      if (event.type === 'progress' && event.done <= event.total!) labels.add(event.label);
    },
  })('sync_now', {});
  expect([pulled, pushed, [...labels]]).toEqual([2 * count - 2_000, 2 * count, ['Receiving', 'Sending']]);
  expect(status.set_aside).toEqual([{ kind: 'memory', id: 'bad', cause: expect.any(String) }]);
  await expectAgreement(a, b);
  expect(a.titles()).toHaveLength(2 * count);
}, 500_000);

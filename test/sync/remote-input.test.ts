import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeKey } from '../../src/core/kernel/keys';
import { addMany, expectAgreement, openDevice, openPair } from '../support/devices';
import { tempFolder } from '../support/home';
import { errorInside, startRemote } from '../support/remote';

const STAMP = '1019c000000000000-abc';
const cell = (key: string, value: string, stamp = STAMP) => `{"${key}":["${stamp}",${value}]}`;
test('malformed and oversized rows are set aside and reported, and the rest arrives', async () => {
  const { remote, a, b } = await openPair();
  const rows = [
    ['memory', 'cut-off', '{"title":'],
    ['memory', 'list', '[1,2]'],
    ['memory', 'no-stamp', '{"pinned":true}'],
    ['memory', 'end-of-time', cell('pinned', 'true', '1ffffffffffffffff-abc')],
    ['memory', 'deep', cell('meta/x', '['.repeat(20_000) + ']'.repeat(20_000))],
    ['memory', 'huge', cell('meta/x', `["${'x'.repeat(8_000_000)}"]`)],
    ['memory', 'no-parts', '#2'],
    ['memory', 'endless-parts', '#99999999999'],
    ['memory', 'line\nbreak', cell('pinned', 'true')],
    ['revision', 'm@1', cell('body', '{"content":7}')],
    ['revision', 'm@2', cell('erased', 'true')],
    ['relationship', 'endless', cell('strength', '1')],
  ];
  for (const row of rows)
    await remote.sql('INSERT INTO loci_records (owner, kind, id, cells) VALUES (?2, ?1, ?2, ?3)', row);
  const { id } = await a.add('After the bad rows');
  await expectAgreement(a, b);

  expect((await b.get(id)).content).toBe('After the bad rows');
  const { set_aside, warnings, last_error } = await b.status();
  expect(set_aside.map((row) => row.id).toSorted()).toEqual(rows.map((row) => row[1]).toSorted());
  expect([warnings, last_error]).toEqual([[expect.stringContaining('12 rows')], null]);
});

test('a value of the wrong kind reads as absent, and does not cost the memory', async () => {
  const { remote, a, b, id } = await openPair();
  const odd = {
    importance: 'high',
    'tags/x': [{ toString: 1 }, 'x'],
    'use_count/z': -5,
    updated: { at: 'z', by: null },
    trashed: 3,
    constructor: 1,
  };
  const cells = JSON.stringify(
    Object.fromEntries(Object.entries(odd).map(([key, value]) => [key, [STAMP, value]])),
  );
  await remote.sql(
    "INSERT OR REPLACE INTO loci_records (owner, kind, id, cells) VALUES (?1, 'memory', ?1, ?2)",
    [id, cells],
  );
  await expectAgreement(a, b);
  expect(await b.get(id)).toMatchObject({
    content: 'Shared',
    importance: 0.5,
    tags: [],
    use_count: 1,
    trashed_at: null,
  });
});

test('a row that passes every check and still breaks the code that reads it is set aside alone', async () => {
  const { a, b } = await openPair();
  const poisoned = await a.add('Poisoned', { tags: ['poison'] });
  await a.add('Sound');
  await a.sync();
  const spy = vi.spyOn(String.prototype, 'normalize').mockImplementation(function (this: string) {
    if (this === 'poison') throw new TypeError();
    return this;
  });
  onTestFinished(() => spy.mockRestore());
  expect((await b.sync()).status.set_aside).toMatchObject([
    { kind: 'memory', id: makeKey(poisoned.id, null) },
  ]);
  expect(b.titles()).toEqual(['Shared', 'Sound']);
});

test('a device that holds a sound copy of a damaged row mends it', async () => {
  const { remote, a, id } = await openPair();
  await remote.sql("UPDATE loci_records SET cells = 'garbage', version = 100 WHERE kind = 'revision'");
  const fresh = openDevice(remote, 'fresh');
  expect((await fresh.sync()).status.set_aside).toHaveLength(1);
  await expectAgreement(a, fresh);
  expect((await fresh.get(id)).content).toBe('Shared');
  expect((await fresh.status()).set_aside).toEqual([]);
});

test('every text arrives exactly as written, up to the longest', async () => {
  const { remote, a, b } = await openPair();
  const awkward = `'); DROP TABLE loci_records; -- "\\u0041 \\ \0 \uD800 \uFFFF \uFFFF0041 \u2028 😀 周五\r\n\t?1 $.x`;
  const fields = {
    tags: [awkward.slice(0, 30)],
    meta: { [awkward]: [1e21, 0.1, null, awkward] },
    workspace: 'a\uFFFFb',
  };
  const stored = [await a.add(awkward, fields), await a.add(`x${'\u0001'.repeat(1_099_999)}`)];
  await expectAgreement(a, b);
  for (const memory of stored) expect(await b.get(memory.id)).toEqual(memory);
  expect(Math.max(...remote.requests.map(({ body }) => body.length))).toBeLessThan(10_000_000);
});

test('large memories are paged by bytes', async () => {
  const remote = await startRemote();
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  addMany(a, 9, '.'.repeat(600_000));
  await a.sync();
  expect(Math.max(...remote.requests.map(({ body }) => body.length))).toBeLessThan(2_100_000);
  expect((await b.sync()).requests).toBeGreaterThanOrEqual(6);
  await expectAgreement(a, b);
});

test('pages shrink until the remote takes them', async () => {
  const remote = await startRemote();
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  addMany(a, 30);
  remote.fault = ({ body }) => {
    if (body.length > 12_000) return errorInside('Transaction timed out', 'TRANSACTION_TIMEOUT');
    const limit = JSON.parse(body)
      .requests[0].batch.steps.find(({ stmt }) => stmt.sql.endsWith('LIMIT ?'))
      ?.stmt.args.at(-1);
    return Number(limit?.value) > 300
      ? errorInside('Response is too large', 'RESPONSE_TOO_LARGE')
      : undefined;
  };
  await expectAgreement(a, b);
  expect(b.titles()).toHaveLength(30);
});

test('a sync rides out a delay, a cut connection, 429, 500 and a busy or expired stream', async () => {
  const { remote, a, b, id } = await openPair();
  const rounds = [
    [{ status: 429 }, 'drop', { status: 500, body: '<html>oops</html>' }],
    [
      errorInside('busy', 'TRANSACTION_BUSY'),
      { status: 400, body: '{"code":"STREAM_EXPIRED"}' },
      { status: 503 },
    ],
  ] as const;
  for (const faults of rounds) {
    const left = [...faults];
    remote.fault = () => new Promise((answer) => setTimeout(() => answer(left.shift()), 10));
    await a.edit(id, { append: 'more' });
    expect((await a.sync()).pushed).toBe(2);
  }
  await expectAgreement(a, b);
});

test('each refusal is named, keeps the changes, and never shows the token', async () => {
  const remote = await startRemote({ token: 'sesame' });
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  await a.add('Waits');
  for (const [fault, code, words] of [
    [{ status: 401, body: 'bad token sesame' }, 'SYNC_TOKEN_REFUSED', /expired/],
    [
      errorInside('Operation was blocked: SQL read operations are forbidden', 'BLOCKED'),
      'SYNC_QUOTA',
      /quota/,
    ],
    [{ status: 429, headers: { 'Retry-After': '600' } }, 'RATE_LIMITED', /busy/],
    [
      { status: 403, body: '<html>Blocked: you are not authorized. Token 4711</html>' },
      'SYNC_FAILED',
      /web filter/,
    ],
    [{ status: 403, body: 'Blocked by company policy' }, 'SYNC_FAILED', /web filter/],
    [{ status: 403, body: 'Unauthorized category. Token 4711' }, 'SYNC_FAILED', /web filter/],
    [{ status: 401, body: '<html>Sign in to the gateway</html>' }, 'SYNC_FAILED', /web filter/],
    [
      { status: 503, body: '<html>Blocked</html>', headers: { 'Retry-After': '9' } },
      'SYNC_FAILED',
      /web filter/,
    ],
    [{ status: 403 }, 'SYNC_FAILED', /web filter/],
    [{ status: 403, body: '{"error":"Unauthorized: invalid JWT"}' }, 'SYNC_TOKEN_REFUSED', /expired/],
    [{ status: 404, body: '<html>' }, 'SYNC_FAILED', /No Turso database/],
    [{ status: 307, headers: { Location: `${remote.url}/elsewhere` } }, 'SYNC_FAILED', /another address/],
    [{ status: 200, body: '<html>Sign in to this network</html>' }, 'SYNC_FAILED', /not a Turso database/],
    [{ status: 200, body: '{"results":[]}' }, 'SYNC_FAILED', /not a Turso database/],
    [{ status: 400, body: 'Authorization: Bearer sesame' }, 'SYNC_FAILED', /HTTP 400/],
  ] as const) {
    remote.requests.length = 0;
    remote.fault = () => fault;
    await expect(a.sync()).rejects.toMatchObject({ code, message: expect.stringMatching(words) });
    const status = await a.status();
    expect([remote.requests.length, status.changes_waiting, status.last_error?.code]).toEqual([1, 1, code]);
    expect(JSON.stringify(status)).not.toContain('sesame');
    expect(status.retry_at === null).toBe(code === 'SYNC_TOKEN_REFUSED');
    if (code === 'RATE_LIMITED') expect(Date.parse(status.retry_at!) - Date.now()).toBeGreaterThan(500_000);
  }
  remote.fault = undefined;
  await expectAgreement(a, b);
});

test.each([
  errorInside(
    "Operation was blocked: SQL write operations are forbidden (current session doesn't have write permission)",
    'BLOCKED',
  ),
  { status: 403, body: '{"error":"Operation was blocked: token is read-only"}' },
])('a read-only token still receives, and fails only once there is something to send', async (refusal) => {
  const { remote, id } = await openPair();
  remote.fault = ({ writes }) => (writes ? refusal : undefined);
  const reader = openDevice(remote, 'reader');
  expect(await reader.run('test_sync_connection', { url: remote.url })).toMatchObject({
    read_only: true,
    empty: false,
  });
  await reader.sync();
  expect((await reader.get(id)).content).toBe('Shared');
  await reader.add('Stays here');
  await expect(reader.sync()).rejects.toMatchObject({ code: 'SYNC_READ_ONLY' });
  expect((await reader.status()).changes_waiting).toBe(1);
});

test('an idle sync is one request that writes nothing, and a push is never read back', async () => {
  const { remote, a, id } = await openPair();
  await a.edit(id, { append: 'more' });
  expect(await a.sync()).toMatchObject({ requests: 2, pushed: 2 });
  remote.requests.length = 0;
  await a.sync();
  expect(remote.requests).toEqual([expect.objectContaining({ writes: false })]);
  const cursor = JSON.parse(remote.requests[0]!.body).requests[0].batch.steps[2].stmt.args[0].value;
  expect(await remote.sql('SELECT max(version) FROM loci_records')).toEqual([[cursor]]);
});

test('the remote shows memories as plain columns, and the status lists the devices', async () => {
  const { remote, a, id } = await openPair();
  await a.edit(id, { title: 'Tide', content: 'High at noon', type: 'decision' });
  await a.sync();
  expect(await remote.sql('SELECT id, title, content, type, workspace FROM loci_memories')).toEqual([
    [id, 'Tide', 'High at noon', 'decision', null],
  ]);
  expect((await a.status()).devices).toMatchObject([
    { name: 'a', this_device: true },
    { name: 'b', this_device: false },
  ]);
});

test('a record that the remote will not take is reported, holds up nothing, and is tried again', async () => {
  const { remote, a, b } = await openPair();
  await a.add('x'.repeat(300_000));
  addMany(a, 20);
  remote.fault = ({ body }) => (body.length > 200_000 ? { status: 413 } : undefined);
  expect((await a.sync()).status.set_aside).toMatchObject([
    { kind: 'revision', cause: expect.stringContaining('stays on this device') },
  ]);
  await b.sync();
  expect(b.titles()).toHaveLength(21);
  remote.fault = undefined;
  await expectAgreement(a, b);
  expect((await a.status()).set_aside).toEqual([]);
});

test('what the sample, an import and the map write passes every check, and a file imported twice counts once', async () => {
  const { a, b, id } = await openPair();
  const path = join(tempFolder(), 'memory.jsonl');
  const entities = ['Mill', 'Weir'].map((name) => ({
    type: 'entity',
    name,
    entityType: 'place',
    observations: ['old', 'two\nlines'],
  }));
  writeFileSync(
    path,
    [...entities, { type: 'relation', from: 'Mill', to: 'Weir', relationType: 'lies at' }]
      .map((line) => JSON.stringify(line))
      .join('\n'),
  );
  for (const { run } of [a, b]) await run('import_memories', { path });
  await expectAgreement(a, b);
  expect(await b.run('get_status', {})).toMatchObject({ memories: 3, relationships: 1, conflicts: 0 });
  expect(b.loci.store.db.value('SELECT max(use_count) FROM memories')).toBe(1);

  await a.run('add_sample', {});
  await a.run('save_positions', { positions: [{ id, x: 1, y: 2, pinned: false }], automatic: true });
  await expectAgreement(a, b);
  expect((await b.status()).set_aside).toEqual([]);
});

test('streams are closed on a server that keeps them, and `close` is sent to no other', async () => {
  const remote = await startRemote();
  const a = openDevice(remote, 'a');
  remote.fault = () => ({ status: 200, body: JSON.stringify({ baton: 'kept', results: [] }) });
  for (let attempt = 0; attempt < 2; attempt++) await expect(a.sync()).rejects.toThrow();
  const sent = remote.requests.map(({ body }) => JSON.parse(body).requests.map(({ type }) => type));
  expect(sent).toEqual([['batch'], ['batch', 'close']]);
});

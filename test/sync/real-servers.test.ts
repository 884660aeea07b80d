/** What `sqld` and Turso Cloud do, and the local server does not. */
import { createCipheriv } from 'node:crypto';
import { expect, test } from 'vitest';
import { newRecoveryKey } from '../../src/core/features/sync/cipher';
import { MAX_CONTENT_LENGTH } from '../../src/shared/limits';
import { addMany, expectAgreement, openDevice, openPair } from '../support/devices';
import { errorInside, mayWrite, startRemote } from '../support/remote';

/** Every code unit but line ends, lone surrogates too. It does not compress. */
function noise(seed: number, length: number): string {
  const stream = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
  return `x${stream
    .update(Buffer.alloc(2 * length - 4))
    .toString('utf16le')
    .replace(/[\r\n]/g, ' ')}x`;
}

const countParts = async (remote) => Number((await remote.sql('SELECT count(*) FROM loci_parts'))[0][0]);
const unconnected = (name: string) => openDevice({ variables: { LOCI_KEYCHAIN: 'off' } }, name);

test.each(['plain', 'encrypted'])(
  'a text that a merge made twice the longest syncs %s, and an erasure leaves no part of it',
  async (form) => {
    const remote = await startRemote();
    const variables = form === 'encrypted' ? { LOCI_SYNC_KEY: newRecoveryKey() } : undefined;
    const [a, b] = ['a', 'b'].map((name) => openDevice(remote, name, { variables }));
    const { id } = await a.add('first\nmiddle\nlast', { title: 'Long' });
    await expectAgreement(a, b);
    const [head, tail] = [1, 2].map((seed) => noise(seed, MAX_CONTENT_LENGTH - 20));
    await a.edit(id, { content: `${head}\nmiddle\nlast` });
    await b.edit(id, { content: `first\nmiddle\n${tail}` });
    for (const device of [a, b]) await device.sync();
    const content = `${head}\ncentre\n${tail}`;
    await b.edit(id, { content });
    await b.add('Written after it');
    for (const device of [b, a]) expect((await device.sync()).status.set_aside).toEqual([]);
    expect([(await a.get(id)).content === content, a.titles()]).toEqual([true, ['Long', 'Written after it']]);
    expect(await countParts(remote)).toBeGreaterThan(1);

    await a.run('erase_memories', { memory_ids: [id] });
    await a.sync();
    expect(await countParts(remote)).toBe(0);
  },
);

test('a text that grows when it is escaped again syncs, with no character cut between two parts', async () => {
  const { remote, a, b } = await openPair();
  // One of the two has a pair of surrogates on the first boundary.
  const escaped = '\u0001'.repeat(160_000);
  for (const start of ['x', 'xx'])
    await a.add(start + escaped + '😀'.repeat(50_000) + escaped.repeat(3), { title: 'Faces' });
  await a.add(`x${'"\\'.repeat(MAX_CONTENT_LENGTH / 2 - 1)}`, { title: 'Quotes' });
  await expectAgreement(a, b);
  expect(await countParts(remote)).toBeGreaterThan(1);
});

test('a text that lost a part is set aside, and a device that has it mends it', async () => {
  const { remote, a, b } = await openPair();
  await a.add(`x${'\u0001'.repeat(700_000)}`, { title: 'Long' });
  await a.sync();
  await remote.sql('DELETE FROM loci_parts WHERE part = 1');
  expect((await b.sync()).status.set_aside).toMatchObject([{ kind: 'revision' }]);
  await a.run('sync_now', { compare: true });
  await expectAgreement(a, b);
  expect((await b.status()).set_aside).toEqual([]);
});

test('a server with a lower limit on values gets all but the one record', async () => {
  const { remote, a, b } = await openPair();
  await a.add('x'.repeat(300_000));
  await a.add('Written after it');
  remote.fault = ({ body }) =>
    body.length > 200_000 ? errorInside('SQLite error: string or blob too big') : undefined;
  expect((await a.sync()).status.set_aside).toMatchObject([{ kind: 'revision' }]);
  await b.sync();
  expect(b.titles()).toEqual(['Shared', 'Written after it']);
});

test('a long text that the network will not carry waits, and the rest goes first', async () => {
  const { remote, a, b } = await openPair();
  await a.add('周'.repeat(700_000), { title: 'Long' });
  await a.add('Written after it');
  remote.fault = ({ body }) => (body.length > 500_000 ? { status: 403 } : undefined);
  await expect(a.sync()).rejects.toThrow('web filter');
  await b.sync();
  expect(b.titles()).toEqual(['Shared', 'Written after it']);
  remote.fault = undefined;
  await expectAgreement(a, b);
  expect(b.titles()).toContain('Long');
});

test('a text that a filter refuses for its words waits, and holds up no other', async () => {
  const { remote, a, b } = await openPair();
  await a.add('A forbidden word');
  addMany(a, 20);
  await a.add('Forbidden, and then forbidden again');
  await a.add('Written after it');
  const blocked = { status: 403, body: '<html>Blocked</html>' };
  remote.fault = ({ writes }) => (writes ? blocked : undefined);
  remote.requests.length = 0;
  await expect(a.sync()).rejects.toThrow('refused the request');
  expect(remote.requests).toHaveLength(3);

  remote.fault = ({ body }) => (body.includes('forbidden') ? blocked : undefined);
  await expect(a.sync()).rejects.toThrow('All others were sent');
  expect((await a.status()).changes_waiting).toBeGreaterThan(0);
  await b.sync();
  expect(b.titles()).toHaveLength(22);
  remote.fault = undefined;
  await expectAgreement(a, b);
  expect(b.titles()).toHaveLength(24);
});

test.each(['Transaction timed-out', "Server can't handle additional transactions"])(
  'a push goes on after a replica passes on “%s”',
  async (words) => {
    const { remote, a } = await openPair();
    await a.add('Waits');
    const faults = [errorInside(words, 'PROXY_ERROR')];
    remote.fault = ({ writes }) => (writes ? faults.shift() : undefined);
    expect((await a.sync()).status).toMatchObject({ changes_waiting: 0, last_error: null });
  },
);

test('a replica that lags is not taken for a rewind, and nothing is sent twice', async () => {
  const { remote, a, b, id } = await openPair();
  addMany(a, 20);
  await remote.lag();
  await a.edit(id, { add_tags: ['a'] });
  await a.sync();
  expect(await a.sync()).toMatchObject({ pushed: 0, pulled: 0, requests: 2 });

  await b.edit(id, { add_tags: ['b'] });
  expect(await b.sync()).toMatchObject({ pushed: 1, requests: 4 });
  await expectAgreement(a, b);
  expect([(await a.status()).warnings, (await b.status()).warnings]).toEqual([[], []]);
  await remote.catchUp();
  expect((await a.sync()).requests).toBe(1);
});

test('a replica that has no tables yet does not hide that the database is a team’s, or encrypted', async () => {
  const remote = await startRemote();
  await remote.lag();
  await unconnected('a').run('connect_sync', { url: remote.url, team: true, encrypt: true });
  expect(await unconnected('b').run('test_sync_connection', { url: remote.url })).toMatchObject({
    team: true,
    encrypted: true,
  });
});

test('a token that only reads gives a replica time to catch up', async () => {
  const { remote, a, b, id } = await openPair();
  await remote.lag();
  await a.edit(id, { append: 'more' });
  await a.sync();
  await b.edit(id, { pinned: true });
  await b.sync();
  remote.fault = ({ body }) =>
    mayWrite(body)
      ? remote.catchUp().then(() => ({ status: 403, body: '{"error":"token is read-only"}' }))
      : undefined;
  expect((await b.sync()).status).toMatchObject({ warnings: [], changes_waiting: 0 });
});

test('a rewind is still noticed behind a replica', async () => {
  const { remote, a, b } = await openPair();
  const snapshot = await remote.snapshot();
  await remote.lag();
  await a.add('Pushed after the snapshot');
  await a.sync();
  await remote.restore(snapshot);
  expect((await a.sync()).status.warnings).toEqual([expect.stringContaining('restored')]);
  await remote.catchUp();
  await expectAgreement(a, b);
});

test('connecting waits for a database that was just made, and an archived one is named', async () => {
  const remote = await startRemote();
  const badGateway = { status: 502, body: '<html>Bad Gateway</html>' };
  const starting = [badGateway, badGateway];
  remote.fault = () => starting.shift();
  const a = unconnected('a');
  await a.run('connect_sync', { url: remote.url });

  await a.add('Waits');
  remote.fault = () => badGateway;
  await expect(a.sync()).rejects.toMatchObject({ remediation: expect.stringContaining('unarchive') });
  expect(await a.status()).toMatchObject({ changes_waiting: 1, retry_at: expect.any(String) });
  remote.fault = undefined;
  expect((await a.sync()).status).toMatchObject({ changes_waiting: 0, warnings: [] });
});

test('a point-in-time restore under a new URL gets back what came later, and revives no erased memory', async () => {
  const [old, restored] = [await startRemote(), await startRemote()];
  const [a, b] = [unconnected('a'), unconnected('b')];
  const erased = await a.add('Erased after that time');
  for (const { run } of [a, b]) await run('connect_sync', { url: old.url, name: 'mine' });
  await restored.restore(await old.snapshot());
  await a.add('Written after that time');
  await a.run('erase_memories', { memory_ids: [erased.id] });
  await a.sync();

  for (const { run } of [b, a]) await run('connect_sync', { url: restored.url, replace: 'mine' });
  await expectAgreement(a, b);
  expect(b.titles()).toEqual(['Written after that time']);
  expect(await restored.contents()).not.toContain('Erased after');
});

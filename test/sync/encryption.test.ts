import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cipher, newRecoveryKey, parseRecoveryKey } from '../../src/core/features/sync/cipher';
import { placeOf } from '../../src/core/kernel/keys';
import { MAX_CONTENT_LENGTH } from '../../src/shared/limits';
import { DIARY, SECRET, startTeam, syncAll, TEAM, textsOn, unconnected } from '../laws/support';
import { expectAgreement, openDevice } from '../support/devices';
import { tempFolder } from '../support/home';
import { runCli, runJson } from '../support/processes';
import { startRemote } from '../support/remote';

async function startEncrypted() {
  const remote = await startRemote();
  const ann = unconnected('annika1');
  const memory = await ann.add(SECRET, { title: 'Timbuktu', tags: ['samarkand'], workspace: DIARY });
  const { recovery_key } = await ann.run('connect_sync', { url: remote.url, encrypt: true });
  return { remote, ann, memory, key: recovery_key! };
}

test('any text opens as it was sealed, and nowhere else, with no other key, and with no byte changed', () => {
  const [cipher, other] = [new Cipher(newRecoveryKey()), new Cipher(newRecoveryKey())];
  const text = fc.tuple(fc.string({ unit: 'grapheme', minLength: 1 }), fc.constantFrom(1, 100_000));
  fc.assert(
    fc.property(text, fc.nat(), ([part, times], at) => {
      const [sealed, again] = cipher.seal(Array(2).fill({ text: part.repeat(times), place: 'here' }));
      const bytes = Buffer.from(sealed.slice(1), 'base64');
      bytes[at % bytes.length] ^= 1;
      expect(cipher.open(sealed, 'here') === part.repeat(times) && again !== sealed).toBe(true);
      expect([
        cipher.open(sealed, 'there'),
        other.open(sealed, 'here'),
        cipher.open(sealed[0] + bytes.toString('base64'), 'here'),
      ]).toEqual([undefined, undefined, undefined]);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test('a key is read as people copy it', () => {
  const key = newRecoveryKey();
  for (const typed of [` "${key.toUpperCase()}"\n`, key.replaceAll('-', ' '), key.replaceAll('-', '–')])
    expect(parseRecoveryKey(typed)).toBe(key);
  expect(() => parseRecoveryKey(key.slice(1))).toThrow('not a recovery key');
});

test('the remote’s files hold no word, name, id or digest, and a second device with the key gets everything', async () => {
  const { remote, ann, memory, key } = await startEncrypted();
  const long = await ann.add('\u0001'.repeat(MAX_CONTENT_LENGTH - 1) + 'x');
  await ann.run('create_relationship', {
    from_memory_id: memory.id,
    to_memory_id: long.id,
    relationship_type: 'CAUSES',
    context: 'ouagadougou',
  });
  const laptop = openDevice(remote, 'annika2', { variables: { LOCI_SYNC_KEY: key } });
  await expectAgreement(ann, laptop);
  const digest = createHash('sha256').update(memory.id).digest('hex').slice(0, 16);
  const seen = remote.bytes() + remote.requests.map(({ body }) => body).join();
  const words = [
    SECRET,
    'Timbuktu',
    'samarkand',
    'ouagadougou',
    'CAUSES',
    'annika',
    'ann/diary',
    memory.id,
    memory.revision,
    placeOf(DIARY),
    digest,
    key,
  ];
  expect(words.filter((word) => seen.includes(word))).toEqual([]);

  await laptop.run('erase_memories', { memory_ids: [memory.id, long.id] });
  await expectAgreement(ann, laptop);
  expect(await remote.sql('SELECT count(*) FROM loci_records')).toEqual([['4']]);
  const stored = readdirSync(ann.home).filter((name) => name.startsWith('memory.db'));
  expect(stored.filter((name) => readFileSync(join(ann.home, name), 'latin1').includes(key))).toEqual([]);
});

test('the command shows the key once, and another device gives it in LOCI_SYNC_KEY', async () => {
  const { url } = await startRemote();
  const [first, second] = [tempFolder(), tempFolder()];
  await runCli(first, ['add', SECRET]);
  const { recovery_key } = await runJson(first, ['sync', 'connect', url, '--encrypt']);
  expect(await runJson(first, ['sync', 'connect', url, '--encrypt'])).not.toHaveProperty('recovery_key');
  await runCli(second, ['sync', 'connect', url], { env: { LOCI_SYNC_KEY: recovery_key } });
  expect((await runCli(second, ['sync'])).status).toBe(0);
  expect((await runCli(second, ['list'])).stdout).toContain(SECRET);
});

test('the key in LOCI_SYNC_KEY sets up a new database of my own, and never a team’s or one that asks for a new key', async () => {
  const key = newRecoveryKey();
  const ann = unconnected('ann', { LOCI_SYNC_KEY: key });
  const [own, team] = [await startRemote(), await startRemote()];
  await ann.add(SECRET);
  await ann.run('connect_sync', { url: own.url });
  const laptop = unconnected('ann2');
  await laptop.run('connect_sync', { url: own.url, key });
  expect([own.bytes().includes(SECRET), await textsOn(laptop)]).toEqual([false, [SECRET]]);

  const other = unconnected('ann3', { LOCI_SYNC_KEY: key });
  await expect(other.run('connect_sync', { url: team.url, team: true })).rejects.toThrow(
    'LOCI_SYNC_KEY is set',
  );
  const { recovery_key } = await other.run('connect_sync', { url: team.url, team: true, encrypt: true });
  const bob = unconnected('bob');
  await expect(bob.run('connect_sync', { url: team.url, key })).rejects.toMatchObject({
    code: 'SYNC_KEY_NEEDED',
  });
  expect((await bob.run('connect_sync', { url: team.url, key: recovery_key })).remote.team).toBe(true);
});

test('the key is shown although the first sync fails', async () => {
  const remote = await startRemote();
  const ann = unconnected('ann');
  remote.fault = ({ body }) => (body.includes('key_check') ? { status: 402 } : undefined);
  const { recovery_key, remote: status } = await ann.run('connect_sync', { url: remote.url, encrypt: true });
  expect(status.last_error?.code).toBe('SYNC_QUOTA');
  remote.fault = undefined;
  await ann.add(SECRET);
  await ann.sync();
  const laptop = unconnected('ann2');
  await laptop.run('connect_sync', { url: remote.url, key: recovery_key });
  expect(await textsOn(laptop)).toEqual([SECRET]);
});

test.each([
  ['missing', undefined, 'does not have its recovery key'],
  ['wrong', newRecoveryKey(), 'not its recovery key'],
])('a %s key is refused, and nothing is sent or lost', async (_what, key, message) => {
  const { remote } = await startEncrypted();
  const before = await remote.contents();
  const [connecting, scripted] = [
    unconnected('bob'),
    openDevice(remote, 'cy', { variables: { LOCI_SYNC_KEY: key ?? '' } }),
  ];
  for (const device of [connecting, scripted]) await device.add('ouagadougou');
  const refusal = { code: 'SYNC_KEY_NEEDED', message: expect.stringContaining(message) };
  await expect(connecting.run('connect_sync', { url: remote.url, key })).rejects.toMatchObject(refusal);
  await expect(scripted.sync()).rejects.toMatchObject(refusal);
  expect(await remote.contents()).toBe(before);
  expect(remote.requests.filter(({ body }) => body.includes('ouagadougou'))).toEqual([]);
  expect([(await connecting.status()).mode, await textsOn(scripted)]).toEqual(['local', ['ouagadougou']]);
});

test.each([
  [
    'changed',
    "UPDATE loci_records SET cells = substr(cells, 1, 30) || 'AAAA' || substr(cells, 35) WHERE version = 2",
  ],
  [
    'swapped',
    'UPDATE loci_records SET cells = (SELECT cells FROM loci_records WHERE version = 1) WHERE version = 2',
  ],
  ['filed under another memory', "UPDATE loci_records SET owner = 'other' WHERE version = 2"],
  ['put in the clear', `UPDATE loci_records SET kind = 'memory', cells = '{}' WHERE version = 2`],
])(
  'a row that was %s is refused, the rest arrives, and a device with a sound copy mends it',
  async (_what, sql) => {
    const { remote, ann, key } = await startEncrypted();
    await ann.add('Untouched');
    await ann.sync();
    await remote.sql(sql);
    const laptop = openDevice(remote, 'annika2', { variables: { LOCI_SYNC_KEY: key } });
    await expect(laptop.sync()).rejects.toMatchObject({ code: 'SYNC_TAMPERED' });
    expect(await textsOn(laptop)).toEqual(['Untouched']);
    await ann.run('sync_now', { compare: true });
    await expectAgreement(ann, laptop);
    expect((await laptop.status()).set_aside).toEqual([]);
  },
);

test('a remote that claims to be unencrypted again gets nothing, and one that was emptied is encrypted anew', async () => {
  const { remote, ann, key } = await startEncrypted();
  await remote.restore();
  await unconnected('stranger').run('connect_sync', { url: remote.url });
  const refusal = { code: 'SYNC_TAMPERED', message: expect.stringContaining('not encrypted') };
  await expect(ann.sync()).rejects.toMatchObject(refusal);
  await ann.run('disconnect_sync', {});
  await expect(ann.run('connect_sync', { url: remote.url })).rejects.toMatchObject(refusal);
  await expect(unconnected('annika2').run('connect_sync', { url: remote.url, key })).rejects.toMatchObject(
    refusal,
  );
  await expect(
    openDevice(remote, 'annika3', { variables: { LOCI_SYNC_KEY: key } }).sync(),
  ).rejects.toMatchObject(refusal);
  await expect(unconnected('bob').run('connect_sync', { url: remote.url, encrypt: true })).rejects.toThrow(
    'without encryption',
  );
  await remote.restore();
  expect((await ann.run('connect_sync', { url: remote.url })).remote).toMatchObject({
    encrypted: true,
    last_error: null,
  });
  expect(remote.requests.filter(({ body }) => body.includes(SECRET))).toEqual([]);
});

test('a team’s remote moves whole to an encrypted one, colleagues follow, and a second move changes the key', async () => {
  const { remote, ann, bob } = await startTeam();
  await bob.run('set_sync_scopes', { on: [DIARY] });
  await bob.add(`${SECRET} in a scope that the mover lacks`, { workspace: DIARY });
  await bob.add(`${SECRET} of the mill`, { workspace: TEAM });
  await bob.sync();
  let [last, lastKey] = [remote, newRecoveryKey()];
  for (const round of [1, 2]) {
    const next = await startRemote();
    const { recovery_key: key, status } = await ann.run('move_sync', { url: next.url });
    expect(status.remotes).toMatchObject([
      { name: 'acme', url: next.url, team: true, encrypted: true, scopes: 'some' },
    ]);
    const newcomer = openDevice(next, 'cy', { variables: { LOCI_SYNC_KEY: key!, LOCI_SYNC_SCOPES: 'all' } });
    await newcomer.sync();
    expect(await textsOn(newcomer)).toHaveLength(1 + round);

    await bob.add(`Late note ${round}`, { workspace: TEAM });
    const sent = last.requests.length;
    await expect(bob.sync()).rejects.toMatchObject({
      code: 'SYNC_MOVED',
      remediation: expect.stringContaining(next.url),
    });
    expect(last.requests.slice(sent).filter(({ writes }) => writes)).toEqual([]);
    await expect(bob.run('connect_sync', { url: next.url, key: lastKey })).rejects.toThrow(
      'not its recovery key',
    );
    await bob.run('connect_sync', { url: next.url, key });
    await syncAll(bob, ann);
    expect((await bob.status()).remotes).toMatchObject([{ name: 'acme', url: next.url }]);
    expect(await textsOn(ann)).toContain(`Late note ${round}`);
    expect(next.bytes()).not.toContain(SECRET);
    [last, lastKey] = [next, key!];
  }
});

test('a move that was cut off goes on when it is run again', async () => {
  const [old, next] = [await startRemote(), await startRemote()];
  const ann = unconnected('ann');
  await ann.add(SECRET);
  await ann.run('connect_sync', { url: old.url });
  next.fault = ({ body }) => (body.includes('sealed') ? { status: 402 } : undefined);
  await expect(ann.run('move_sync', { url: next.url })).rejects.toThrow('blocked');
  expect((await ann.sync()).status.remotes).toMatchObject([{ url: old.url }]);
  next.fault = undefined;
  const { recovery_key: key } = await ann.run('move_sync', { url: next.url });
  const laptop = unconnected('ann2');
  await laptop.run('connect_sync', { url: next.url, key });
  expect(await textsOn(laptop)).toEqual([SECRET]);
});

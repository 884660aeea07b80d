import { expect, test } from 'vitest';
import { CHANGES, SIBLINGS } from '../../../../../bench/support/changes';
import { writeFile } from '../../../../../test/laws/support';
import { manualClock } from '../../../../../test/support/clock';
import { openCore } from '../../../../../test/support/core';
import { expectAgreement, openPair } from '../../../../../test/support/devices';
import { DAY_MS, localDay } from '../../../../shared/time';

async function open(options = {}) {
  const clock = manualClock();
  const core = openCore({ ...clock, ...options });
  const say = (content: string, fields = {}) => (clock.passDays(1), core.add(content, fields));
  const marks = async (query: string, more = {}) =>
    (await core.run('recall_memories', { query, ...more })).memories.map(({ title, outdated }) => [
      title,
      outdated?.reason,
    ]);
  return { ...core, ...clock, say, marks };
}

test.each([...CHANGES.map((pair) => [...pair, 1]), ...SIBLINGS.map((pair) => [...pair, 0])])(
  '“%s”, then “%s”: %i doubts',
  async (earlier, later, total) => {
    const { say, run } = await open();
    await say(earlier);
    await say(later);
    expect((await run('list_doubts', {})).total).toBe(total);
    expect((await run('recall_memories', { query: `${earlier} ${later}`, limit: 5 })).memories).toHaveLength(
      2,
    );
  },
);

test.each([
  ['Do not use lodash.', 'Do not use moment.'],
  ['Known issue: Safari drops the session cookie', 'Known issue: Firefox drops the session cookie'],
  ['Bug: export drops the last row', 'Fixed the bug where export dropped headers.'],
])('“%s” is still in the briefing after “%s”', async (earlier, later) => {
  const { say, run } = await open();
  await say(earlier);
  await say(later);
  expect((await run('get_briefing', {})).text).toContain(earlier);
});

test('a fact that is said again holds again, under its first id, as often as it changes', async () => {
  const { say, marks } = await open();
  const [old, current] = ['Staging uses port 8080', 'Staging now uses port 9090'];
  const ids = [(await say(old)).id, (await say(current)).id];
  for (let round = 0; round < 2; round++) {
    expect((await say(old)).id).toBe(ids[0]);
    expect(await marks('staging port')).toEqual([
      [old, undefined],
      [current, 'newer'],
    ]);
    expect((await say(current)).id).toBe(ids[1]);
    expect(await marks('staging port')).toEqual([
      [current, undefined],
      [old, 'newer'],
    ]);
  }
});

test('storing names what is similar, and `replaces` can be given afterwards, and turned round', async () => {
  const { say, run, marks } = await open();
  const old = await say('The office wifi is called Attic');
  await say('Invoices are rounded half up');
  const content = 'Guests join the office wifi Cellar';
  const { memory, similar } = await run('store_memory', { content });
  expect(similar).toEqual([{ id: old.id, title: old.title }]);
  await run('store_memory', { content, replaces: [old.id] });
  expect(await marks('wifi')).toEqual([
    [content, undefined],
    [old.title, 'newer'],
  ]);
  await run('store_memory', { content: old.content, replaces: [memory.id] });
  expect(await marks('wifi')).toEqual([
    [old.title, undefined],
    [content, 'newer'],
  ]);
  await expect(run('store_memory', { content: 'Lost?', replaces: ['nowhere'] })).rejects.toMatchObject({
    code: 'MEMORY_NOT_FOUND',
  });
  expect((await run('get_status', {})).memories).toBe(3);
});

test('a doubt ends when the newer is trashed or erased, or the older corrected, and never crosses scopes', async () => {
  const { say, run, loci } = await open();
  const total = async () => (await run('list_doubts', {})).total;
  const old = await say('Staging uses port 8080');
  await say('Staging uses port 7070', { workspace: 'mill' });
  expect(await total()).toBe(0);
  const newer = await say('Staging uses port 9090');
  expect(await total()).toBe(1);
  await run('delete_memory', { memory_id: newer.id });
  expect(await total()).toBe(0);
  await run('restore_memory', { memory_id: newer.id });
  expect(await total()).toBe(1);
  await say('Let a day pass');
  await run('update_memory', { memory_id: old.id, edits: [{ old: '8080', new: '6060' }] });
  expect(await total()).toBe(0);
  await run('erase_memories', { memory_ids: (await run('list_memory_ids', {})).memory_ids });
  expect(
    loci.store.db.value('SELECT (SELECT count(*) FROM lookalikes) + (SELECT count(*) FROM examined)'),
  ).toBe(0);
});

test.each(['replace', 'both_true'] as const)(
  'a second device has the same doubt, and hears that it was settled: %s',
  async (verdict) => {
    const { a, b, id: older_id } = await openPair('Staging uses port 8080');
    const { id: newer_id } = await b.add('Staging now uses port 9090');
    await expectAgreement(a, b);
    const markOn = async ({ run }) => (await run('search_memories', { query: '8080' })).memories[0].outdated;
    for (const device of [a, b])
      expect(await markOn(device)).toEqual({ reason: 'newer', by: newer_id, guessed: true });
    await a.run('settle_doubt', { older_id, newer_id, verdict });
    await expectAgreement(a, b);
    expect(await markOn(b)).toEqual(verdict === 'replace' ? { reason: 'newer', by: newer_id } : undefined);
    expect((await b.run('list_doubts', {})).total).toBe(0);
    await a.run('undo', {});
    expect((await a.run('list_doubts', {})).total).toBe(1);
  },
);

test('`as_of` gives the text of that day, and a day is valid to its end', async () => {
  const { say, run, marks, passDays } = await open();
  const { id, created_at } = await say('The gate code is 1234');
  await say('The barn is closed', { valid_until: localDay(Date.parse(created_at) + 2 * DAY_MS) });
  passDays(1);
  await run('update_memory', { memory_id: id, edits: [{ old: '1234', new: '9876' }] });
  expect(await marks('barn')).toEqual([['The barn is closed', undefined]]);
  passDays(1);
  expect(await marks('barn')).toEqual([['The barn is closed', 'expired']]);
  const as_of = localDay(Date.parse(created_at) + DAY_MS);
  expect(await marks('barn', { as_of })).toEqual([['The barn is closed', undefined]]);
  expect(await marks('gate code', { as_of })).toEqual([['The gate code is 1234', undefined]]);
});

test('records of one file that has no dates stand side by side, however long its import takes', async () => {
  let timeMs = Date.parse('2026-03-01');
  const { run } = openCore({ nowMs: () => (timeMs += 400) });
  const filler = Array.from({ length: 1_200 }, (_, at) => `filler${at}`);
  const lines = ['Staging uses port 8080', ...filler, 'Staging uses port 9090'].map((content) =>
    JSON.stringify({ content }),
  );
  await run('import_memories', { path: writeFile('facts.jsonl', lines.join('\n')) });
  const { memories } = await run('recall_memories', { query: 'staging port' });
  expect(memories.map(({ outdated }) => outdated)).toEqual([undefined, undefined]);
  expect(new Set(memories.map(({ created_at }) => created_at)).size).toBe(2);
});

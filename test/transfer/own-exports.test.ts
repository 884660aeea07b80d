/** Whatever Loci writes, it reads. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { memoriesOn, startTeam, syncAll, TEAM, unconnected } from '../laws/support';
import { MAX_CONTENT_LENGTH } from '../../src/shared/limits';
import { openCore } from '../support/core';
import { expectAgreement, openDevice, openPair } from '../support/devices';
import { tempFolder } from '../support/home';
import { startRemote } from '../support/remote';

async function roundTrip(
  from: ReturnType<typeof openCore>,
  format: 'json' | 'csv' | 'markdown' | 'official',
  history = false,
) {
  const path = join(tempFolder(), format === 'markdown' ? 'notes' : `export.${format}`);
  await from.run('export_memories', { format, path, history });
  const to = openCore();
  expect((await to.run('import_memories', { path })).problems).toEqual([]);
  return to;
}

const names = (prefix: string) => Array.from({ length: 400 }, (_, at) => `${prefix}${at}`);

test.each(['json', 'csv', 'markdown'] as const)(
  'a memory that merging took past every limit comes back from %s',
  async (format) => {
    const { a, b, id } = await openPair('Start\nEnd');
    for (const [device, side] of [
      [a, 'a'],
      [b, 'b'],
    ] as const) {
      const lines = `${side.repeat(99)}\n`.repeat(6_000);
      await device.edit(id, {
        content: side === 'a' ? `${lines}Start\nEnd` : `Start\nEnd\n${lines}.`,
        tags: names(side),
        meta: { [side]: side.repeat(70_000) },
        context: { files_involved: names(side) },
      });
    }
    await expectAgreement(a, b);
    const { content, tags, meta, context } = await a.get(id);
    expect([content.length > MAX_CONTENT_LENGTH, tags.length]).toEqual([true, 800]);
    const { memory } = await (await roundTrip(a, format)).run('get_memory', { memory_id: id });
    expect(memory.content === content).toBe(true);
    expect(memory).toMatchObject({ tags, meta, context });
  },
);

test('adding tags stops at the limit', async () => {
  const { run, add } = openCore();
  const { id: memory_id } = await add('Kiln', { tags: names('a') });
  await expect(run('update_memory', { memory_id, add_tags: names('b') })).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
  });
});

test('a long memory comes back with its 25 revisions', async () => {
  const core = openCore();
  const { id: memory_id } = await core.add(`${'x'.repeat(99)}\n`.repeat(7_000));
  for (let at = 1; at < 25; at++) await core.run('update_memory', { memory_id, append: `Line ${at}` });
  const { run } = await roundTrip(core, 'json', true);
  expect((await run('get_memory_history', { memory_id, limit: 1 })).total).toBe(25);
});

test('an export that a second device imported before its first sync adds no copy and no conflict', async () => {
  const remote = await startRemote();
  const [a, b] = [openDevice(remote, 'a'), openDevice(remote, 'b')];
  const [note, path] = [join(tempFolder(), 'Kiln.md'), join(tempFolder(), 'export.json')];
  writeFileSync(note, 'Fires at 900');
  await a.run('import_memories', { path: note });
  const { id } = await a.add('The warp is linen');
  await a.run('export_memories', { path });
  await a.edit(id, { content: 'The warp is wool' });
  await b.run('import_memories', { path });
  await expectAgreement(a, b);
  expect(await b.run('get_status', {})).toMatchObject({ memories: 2, conflicts: 0 });
  expect((await b.get(id)).content).toBe('The warp is wool');
});

test('an erased note is not named in the store by importing it again', async () => {
  const { run, loci } = openCore();
  const path = join(tempFolder(), 'Secret plan.md');
  writeFileSync(path, 'Leave on Friday');
  await run('import_memories', { path });
  await run('erase_memories', { memory_ids: (await run('list_memory_ids', {})).memory_ids });
  await run('import_memories', { path });
  expect(
    loci.store.db.column('SELECT location FROM import_sources UNION ALL SELECT name FROM imports').join(),
  ).not.toContain('Secret');
});

describe('a colleague’s memory stays theirs', () => {
  async function withColleague() {
    const { ann, bob } = await startTeam();
    await bob.add('I take Fridays off', { workspace: TEAM });
    const { id } = await ann.add('The warp is linen', { workspace: TEAM });
    await syncAll(ann, bob);
    await bob.edit(id, { append: 'I prefer wool' });
    await syncAll(ann, bob);
    return ann;
  }

  test.each(['json', 'csv', 'markdown', 'official'] as const)('through %s', async (format) => {
    const ann = await withColleague();
    const path = join(tempFolder(), 'export');
    await ann.run('export_memories', { format, path });
    const laptop = unconnected('ann2');
    expect((await laptop.run('import_memories', { path })).problems).toEqual([]);
    const authors = (await memoriesOn(laptop)).map(({ title, author, updated_by, meta }) => [
      title,
      author,
      updated_by.colleague,
      meta,
    ]);
    expect(authors.sort()).toEqual([
      ['I take Fridays off', 'bob', 'bob', {}],
      ['The warp is linen', undefined, 'bob', {}],
    ]);
    if (format !== 'official') expect((await ann.run('import_memories', { path })).import_id).toBeNull();
  });

  test.each(['graphml', 'gexf', 'cypher'] as const)('in %s', async (format) => {
    const path = join(tempFolder(), 'export');
    await (await withColleague()).run('export_memories', { format, path });
    expect(readFileSync(path, 'utf8')).toMatch(/author\W+(value=")?bob/);
  });
});

test.each(['json', 'csv', 'markdown', 'official'] as const)(
  'a private memory stays so through %s',
  async (format) => {
    const from = openCore();
    await from.add('I earn too little', { private: true });
    const to = await roundTrip(from, format);
    const { memory_ids } = await to.run('list_memory_ids', {});
    expect((await to.run('get_memory', { memory_id: memory_ids[0]! })).memory.private).toBe(true);
  },
);

test.each(['json', 'csv', 'markdown'] as const)(
  '%s adds nothing where two notes had one name',
  async (format) => {
    const { run } = openCore();
    for (const text of ['How to weave', 'How to sail']) {
      const path = join(tempFolder(), 'README.md');
      writeFileSync(path, text);
      await run('import_memories', { path });
    }
    const path = join(tempFolder(), 'export');
    await run('export_memories', { format, path });
    expect(await run('import_memories', { path })).toMatchObject({ import_id: null, problems: [] });
  },
);

test.each(['json', 'csv', 'markdown'] as const)('%s adds no link that a text has made', async (format) => {
  const core = openCore();
  await core.add('Fires at 1,200 degrees', { title: 'Kiln' });
  await core.add('Load the [[Kiln]] first', { title: 'Routine' });
  const path = join(tempFolder(), format === 'markdown' ? 'notes' : `export.${format}`);
  await core.run('export_memories', { format, path });
  expect((await core.run('import_memories', { path })).relationships.added).toBe(0);
  const other = await roundTrip(core, format);
  for (const { run } of [core, other]) expect((await run('list_relationships', {})).total).toBe(1);
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { StoredRecord } from '../../src/core/kernel/cells';
import { putRecords } from '../../src/core/kernel/put';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { entity, jsonLines, openTransfer, relation, writeTree } from './support';

const counts = (added: number, updated: number, unchanged: number) => ({ added, updated, unchanged });
const numbered = (...contents: string[]) =>
  jsonLines(...contents.map((content, index) => ({ id: index + 1, content })));
const KILNS = [
  'The kiln fires at dawn',
  'Glaze needs two coats',
  'Clay rests overnight',
  'Shelves get a wash',
];
const BOATS = ['Tide turns by noon', 'Mooring ropes fray', 'Bilge pump runs hourly', 'Charts live aft'];

/** Gives each store every record of the other, as a sync would. */
function exchange(...devices: ReturnType<typeof openTransfer>[]) {
  const rows = devices.flatMap(({ loci }) =>
    loci.store.db.all<Omit<StoredRecord, 'cells'> & { cells: string }>('SELECT kind, id, cells FROM records'),
  );
  for (const { loci } of devices)
    putRecords(
      loci.store,
      rows.map((row) => ({ ...row, cells: JSON.parse(row.cells) })),
    );
}

test('a repeat writes nothing, and a dry run tells what the import then does', async () => {
  const { importText, loci, run } = openTransfer();
  const file = jsonLines(entity('Loom', 'Weaves'), relation('Loom', 'Shuttle'), relation('Loom', 'Shuttle'));
  const lastChange = () => loci.store.db.value('SELECT max(change) FROM records');
  const preview = await importText(file, { dry_run: true });
  expect(lastChange()).toBeNull();
  const report = await importText(file);
  expect({ ...preview, dry_run: false, import_id: report.import_id }).toEqual(report);
  expect(report).toMatchObject({
    memories: counts(2, 0, 0),
    relationships: { added: 1, unchanged: 0 },
    placeholders: 1,
  });

  const before = lastChange();
  expect(await importText(file)).toMatchObject({
    memories: counts(0, 0, 2),
    relationships: { added: 0, unchanged: 1 },
    import_id: null,
  });
  expect(lastChange()).toBe(before);
  expect((await run('list_imports', {})).imports).toMatchObject([{ added: 2, linked: 1, state: 'finished' }]);
});

test('a changed file updates, under another name if the person says so, and can change back', async () => {
  const { importText, memories, contents } = openTransfer();
  await importText(jsonLines({ id: 'a', content: 'One', tags: ['x', 'y'], importance: 0.9 }));
  expect((await importText(jsonLines({ id: 'a', content: 'Two', tags: ['z', 'y'] }))).memories).toEqual(
    counts(0, 1, 0),
  );
  expect(await memories()).toMatchObject([{ id: 'a', content: 'Two', tags: ['z', 'y'], importance: 0.5 }]);
  await importText(jsonLines({ id: 'a', content: 'One' }));
  expect(await contents()).toEqual(['One']);

  await importText(numbered(...KILNS), { name: 'first' });
  const copy = await importText(numbered(...KILNS.with(0, 'The kiln fires at dusk')), {
    name: 'copy',
    same_source: true,
  });
  expect(copy.memories).toEqual(counts(0, 1, 3));
});

test('different files with the same ids are both kept whole, with their own links', async () => {
  const { importText, contents, links, titled } = openTransfer();
  const link = jsonLines({ from_memory_id: '1', to_memory_id: '2', type: 'FOLLOWS' });
  await importText(numbered(...KILNS) + link, { name: 'kilns' });
  const report = await importText(numbered(...BOATS) + link, { name: 'boats' });
  expect(report).toMatchObject({ memories: counts(4, 0, 0), remapped: 4 });
  expect(report.problems[0]).toMatchObject({
    line: 1,
    cause: expect.stringContaining('remapped'),
    skipped: false,
  });
  expect(await contents()).toEqual([...KILNS, ...BOATS].sort());
  expect(await links()).toEqual([`${KILNS[0]} FOLLOWS ${KILNS[1]}`, `${BOATS[0]} FOLLOWS ${BOATS[1]}`]);
  expect((await titled(BOATS[0]!)).meta).toEqual({ original_id: '1' });

  const changed = await importText(numbered(...BOATS.with(1, 'Ropes are new')), { name: 'boats' });
  expect(changed.memories).toEqual(counts(0, 1, 3));
  expect(await contents()).toContain(KILNS[1]);
});

test('another file saved over the first one does not replace its memories', async () => {
  const { importText, contents } = openTransfer();
  await importText(numbered(...KILNS));
  await importText(numbered(...BOATS));
  expect(await contents()).toHaveLength(8);
  expect((await importText(numbered(...KILNS))).memories).toEqual(counts(0, 0, 4));
});

test('an id of a memory that no import brought is remapped, and one used twice keeps both texts', async () => {
  const { importText, add, contents } = openTransfer();
  const { id } = await add('Mine');
  const file = jsonLines(
    { id, content: 'Theirs' },
    { id: 'x', content: 'First' },
    { id: 'x', content: 'Second' },
  );
  expect((await importText(file)).problems.map(({ line }) => line)).toEqual([1, 3]);
  expect((await importText(file)).memories).toEqual(counts(0, 0, 3));
  expect(await contents()).toEqual(['First', 'Mine', 'Second', 'Theirs']);
});

test('the same text is one memory without ids, and several with ids', async () => {
  const { importText, add, memories } = openTransfer();
  await add('Held');
  await importText(
    jsonLines(
      { content: 'Held' },
      { content: 'Yes', tags: ['a'] },
      { content: 'Yes', tags: ['b'] },
      { id: 'p', content: 'Ok' },
      { id: 'q', content: 'Ok' },
    ),
  );
  expect((await memories()).map(({ content, tags }) => content + tags.join('')).sort()).toEqual([
    'Held',
    'Ok',
    'Ok',
    'Yesab',
  ]);
});

test('an import never undoes an edit, a move to the trash, an unlink or an erasure', async () => {
  const { importText, run, dump } = openTransfer();
  const file = (version: string) =>
    jsonLines(
      {
        id: 'edited',
        content: `Top\nMiddle\nEnd ${version}`,
        tags: ['old'],
        importance: version === 'a' ? 0.1 : 0.2,
      },
      ...['trashed', 'erased', 'linked'].map((id) => ({ id, content: `Text of the ${id} one, ${version}` })),
      { from: 'edited', to: 'linked', type: 'CAUSES' },
      { from: 'edited', to: 'erased', type: 'CAUSES' },
    );
  await importText(file('a'));
  await run('update_memory', {
    memory_id: 'edited',
    content: 'My top\nMiddle\nEnd a',
    tags: ['mine'],
    importance: 0.9,
  });
  await run('delete_memory', { memory_id: 'trashed' });
  await run('erase_memories', { memory_ids: ['erased'] });
  await run('delete_relationship', { relationship_id: (await dump()).relationships[0].id });

  const before = await dump();
  await importText(file('a'), { name: 'copy' });
  expect(await dump()).toEqual(before);
  await importText(file('b'));
  expect(await dump()).toMatchObject({
    memories: [{ content: 'My top\nMiddle\nEnd b', tags: ['mine'], importance: 0.9 }, { id: 'linked' }],
    relationships: [],
  });
});

test('erasing one file’s memory does not cost another file the record with that id', async () => {
  const { importText, run, contents } = openTransfer();
  await importText(numbered(...KILNS), { name: 'kilns' });
  await run('erase_memories', { memory_ids: ['1'] });
  await importText(numbered(...BOATS), { name: 'boats' });
  expect(await contents()).toEqual([...KILNS.slice(1), ...BOATS].sort());
});

test('one file imported on two devices gives one set of memories, with counts that do not double', async () => {
  const [a, b] = [openTransfer(), openTransfer()];
  const file = (text: string) =>
    jsonLines(
      { id: '1', content: text, use_count: 4 },
      { content: 'No id' },
      entity('Loom', 'Weaves'),
      relation('Loom', 'Mill'),
    );
  await a.importText(file('Counted'));
  await b.importText(file('Counted'), { name: 'elsewhere' });
  exchange(a, b);
  expect(await a.exportText()).toBe(await b.exportText());
  expect((await a.memories()).map(({ use_count }) => use_count).sort()).toEqual([0, 1, 1, 4]);
  expect(await a.links()).toEqual(['Loom uses Mill']);

  const third = openTransfer();
  exchange(a, third);
  const changed = file('Counted again');
  const lay = [
    join(writeTree({ data: changed }, a.folder), 'data'),
    join(writeTree({ elsewhere: changed }, b.folder), 'elsewhere'),
  ];
  const previews = await Promise.all(
    lay.map((each) => third.run('import_memories', { path: each, dry_run: true })),
  );
  // The record keeps the path of whichever device imported it last.
  expect(previews.map(({ memories }) => memories)).toContainEqual(counts(0, 1, 3));
});

test('files that share an entity add to it, but do not bring back what the person removed', async () => {
  const { importText, titled, run } = openTransfer();
  await importText(jsonLines(entity('Ada', 'Likes tea', 'Owns a cat')), { name: 'one' });
  await run('update_memory', { memory_id: (await titled('Ada')).id, content: '- Likes tea' });
  const second = jsonLines(entity('Ada', 'Owns a cat', 'Rows'));
  expect((await importText(second, { name: 'two' })).memories).toEqual(counts(0, 1, 0));
  expect((await titled('Ada')).content.split('\n').sort()).toEqual(['- Likes tea', '- Rows']);
  expect((await importText(second, { name: 'two' })).memories).toEqual(counts(0, 0, 1));
});

test('a placeholder is filled by the entity that comes later, and a link finds the note that does', async () => {
  const { importText, titled, links, memories } = openTransfer();
  await importText(jsonLines(entity('Mill'), relation('Mill', 'Weir')), { name: 'one' });
  await importText('# Plan\nSee [[Water Rights]]', { name: 'plan.md' });
  expect(await titled('Weir')).toMatchObject({ content: '', entity_type: null, meta: { placeholder: true } });
  await importText(jsonLines(entity('Weir', 'Stone')), { name: 'two' });
  for (const text of ['Granted', 'Renewed'])
    await importText(`---\ntitle: Water Rights\n---\n${text}`, { name: 'rights.md' });
  expect(await memories()).toHaveLength(4);
  expect(await titled('Weir')).toMatchObject({ content: '- Stone', entity_type: 'tool' });
  expect((await titled('Water Rights')).content).toBe('Renewed');
  expect((await memories()).filter(({ meta }) => meta.placeholder)).toEqual([]);
  expect(await links()).toEqual(['Mill uses Weir', 'plan REFERENCES Water Rights']);
});

test('a newer export updates what an older one brought, and the older one does not take that back', async () => {
  const [from, to] = [openTransfer(), openTransfer()];
  const { id } = await from.add('Monday');
  const older = await from.exportText();
  await from.run('update_memory', { memory_id: id, content: 'Friday' });
  const newer = await from.exportText();
  for (const [name, text] of [older, newer, older].entries())
    await to.importText(text, { name: `export ${name}` });
  expect(await to.contents()).toEqual(['Friday']);
  expect((await from.importText(older)).memories).toEqual(counts(0, 0, 1));
});

test('an undo takes back the whole import, keeps later edits, and can be followed by the import again', async () => {
  const { importText, run, dump, contents, titled, links } = openTransfer();
  await importText(jsonLines(entity('Ada', 'Rows')), { name: 'other' });
  const first = await importText(jsonLines({ id: 'a', content: 'One', tags: ['x'] }));
  const before = await dump();
  const file = jsonLines(
    { id: 'a', content: 'Two', tags: ['y'] },
    { id: 'b', content: 'New' },
    { id: 'c', content: 'Other' },
    entity('Ada', 'Rows', 'Sings'),
    { from: 'a', to: 'b', type: 'CAUSES' },
  );
  const second = await importText(file);
  expect(await run('undo_import', { import_id: second.import_id! })).toEqual({
    conversations: 0,
    trashed: 2,
    reverted: 2,
    unlinked: 1,
    kept: 0,
  });
  expect(await dump()).toEqual(before);
  await expect(run('undo_import', { import_id: second.import_id! })).rejects.toMatchObject({
    code: 'INVALID_INPUT',
  });

  const third = await importText(file);
  expect(third.memories).toEqual(counts(2, 2, 0));
  expect(await links()).toEqual(['Two CAUSES New']);
  expect((await titled('Ada')).content).toBe('- Rows\n- Sings');
  await run('update_memory', { memory_id: 'c', content: 'Mine now' });
  expect(await run('undo_import', { import_id: third.import_id! })).toMatchObject({ trashed: 1, kept: 1 });
  await run('undo_import', { import_id: first.import_id! });
  expect(await contents()).toEqual(['- Rows', 'Mine now']);
});

test('what an import keeps for its undo goes when the memory is deleted permanently', async () => {
  const { importText, run, loci } = openTransfer();
  await importText(jsonLines({ id: 'a', content: 'The gate code is swordfish' }));
  await importText(jsonLines({ id: 'a', content: 'The gate code changed' }));
  const kept = () => JSON.stringify(loci.store.db.all('SELECT * FROM import_changes'));
  expect(kept()).toContain('swordfish');
  await run('erase_memories', { memory_ids: ['a'] });
  expect(kept()).not.toContain('swordfish');
});

test('memories go to the global scope, or to the chosen workspace', async () => {
  const { importText, titled } = openTransfer({ variables: { LOCI_WORKSPACE: 'elsewhere' } });
  await importText(jsonLines({ content: 'Plain' }, { content: 'Placed', workspace: 'mill' }));
  await importText(jsonLines(entity('Loom'), relation('Loom', 'Weft')), { name: 'two', workspace: 'shed' });
  const places = await Promise.all(
    ['Plain', 'Placed', 'Loom', 'Weft'].map(async (title) => (await titled(title)).workspace),
  );
  expect(places).toEqual([null, 'mill', 'shed', 'shed']);
});

test('a file whose memories were deleted permanently says so, and brings them back when asked to', async () => {
  const { run } = openCore();
  const path = join(tempFolder(), 'notes.csv');
  writeFileSync(path, 'id,content\n1,Grease the axle\n');
  for (let round = 0; round < 2; round++) {
    await run('import_memories', { path, include_erased: true });
    expect((await run('get_memory', { memory_id: '1' })).memory.content).toBe('Grease the axle');
    expect(await run('import_memories', { path })).toMatchObject({ erased: 0, memories: { unchanged: 1 } });
    await run('erase_memories', { memory_ids: ['1'] });
    expect(await run('import_memories', { path })).toMatchObject({ erased: 1, memories: { added: 0 } });
  }
});

test.each([false, true])(
  "an erased note's title leaves the list of imports and the file (undone first: %s)",
  async (isUndone) => {
    const { run, home } = openCore();
    const path = join(tempFolder(), 'Swordfish plans.md');
    writeFileSync(path, 'Nothing to see');
    const { import_id } = await run('import_memories', { path });
    const { memory_ids } = await run('list_memory_ids', {});
    if (isUndone) await run('undo_import', { import_id: import_id! });
    await run('erase_memories', { memory_ids });
    expect((await run('list_imports', {})).imports).toMatchObject([
      { name: 'A note that was deleted permanently' },
    ]);
    expect(readFileSync(join(home, 'memory.db'), 'latin1')).not.toMatch(/swordfish/i);
  },
);

test('two devices whose copies of a file grow apart take nothing from each other', async () => {
  const [a, b] = [openTransfer(), openTransfer()];
  const bring = async (device: typeof a, ...observations: string[]) => {
    const { memories } = await device.importText(jsonLines(entity('Mill', ...observations), entity('Weir')));
    exchange(a, b);
    return memories;
  };
  const observations = async () => (await a.titled('Mill')).content.replaceAll('- ', '').split('\n').sort();
  for (const device of [a, b]) await bring(device, 'old');
  await bring(a, 'old', 'wheel');
  expect(await bring(b, 'old')).toEqual(counts(0, 0, 2));
  expect(await observations()).toEqual(['old', 'wheel']);

  await bring(b, 'old', 'a new roof of slate');
  expect(await bring(a, 'old', 'wheel')).toEqual(counts(0, 0, 2));
  expect(await observations()).toEqual(['a new roof of slate', 'old', 'wheel']);
  await bring(a, 'old', 'wheel', 'sluice');
  await bring(b, 'a new roof of slate');
  expect(await observations()).toEqual(['a new roof of slate', 'sluice', 'wheel']);
});

test('one file that two devices import by turns is followed, also after an undo', async () => {
  const [a, b] = [openTransfer(), openTransfer()];
  const bring = async (device: typeof a, port: number) => {
    const { import_id } = await device.importText(numbered(`Staging\nport ${port}`));
    exchange(a, b);
    expect(await a.contents()).toEqual([`Staging\nport ${port}`]);
    return import_id!;
  };
  for (const device of [a, b]) await bring(device, 80);
  await bring(a, 81);
  await b.run('undo_import', { import_id: await bring(b, 82) });
  exchange(a, b);
  await bring(a, 82);
  expect((await a.run('get_status', {})).conflicts).toBe(0);
});

import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeRepository } from '../support/repository';
import type { CallEvent } from '../../src/shared/events';
import { openCore, PERSON } from '../support/core';
import { linkOf, makeFolder, openLinked } from './support';

const NOTES = {
  'Kiln.md': '---\ntags: [clay]\n---\nThe kiln fires at dawn, and cools for two days.\n',
  'dye/Woad.md': 'Woad gives blue after a week in the vat.\n',
  'Loom.md': 'The loom takes linen. See [the vat](dye/Woad.md).\n',
};

test('a note becomes a memory whose hits give its path, and a second pass writes nothing', async () => {
  const { report, folder, client, pass, lastChange, idOf } = await openLinked({ ...NOTES, 'a.png': 'x' });
  expect(report).toMatchObject({
    notes: 3,
    memories: { added: 3 },
    left_out: { not_a_note: 1 },
    workspace: null,
  });
  const claude = client();
  for (const name of ['recall_memories', 'search_memories'] as const)
    expect((await claude(name, { query: 'woad blue' })).memories[0]).toMatchObject({
      title: 'Woad',
      path: folder.at('dye/Woad.md'),
    });
  const opened = await claude('get_memory', { memory_id: idOf('Loom.md') });
  expect(opened).toMatchObject({ path: folder.at('Loom.md'), links: [{ memory: { title: 'Woad' } }] });

  const before = lastChange();
  expect((await pass()).memories).toEqual({ added: 0, updated: 0, moved: 0, trashed: 0 });
  expect(lastChange()).toBe(before);
  expect(folder.files()).toEqual({ ...NOTES, 'a.png': 'x' });
});

test('a save changes only what the file changed, and what was set in Loci stays', async () => {
  const { folder, pass, update, memoryOf, run, idOf } = await openLinked(NOTES, { read_only: true });
  await update('Kiln.md', { add_tags: ['mine'], pinned: true, title: 'The big kiln', append: 'Ask Ida.' });
  folder.edit('Kiln.md', (text) => text.replace('[clay]', '[glaze]').replace('dawn', 'dusk'));
  folder.edit('Loom.md', () => 'The loom takes linen.');
  await pass();
  expect(await memoryOf('Kiln.md')).toMatchObject({
    title: 'The big kiln',
    content: 'The kiln fires at dusk, and cools for two days.\nAsk Ida.',
    tags: ['mine', 'glaze'],
    pinned: true,
    conflicted: false,
  });
  expect(folder.read('Kiln.md')).not.toContain('Ida');
  expect((await run('get_memory', { memory_id: idOf('Loom.md') })).links).toEqual([]);
});

describe('a note stays one memory', () => {
  test.each<[string, string, (text: string) => string]>([
    ['renamed', 'Oven.md', (text) => text],
    ['moved', 'tools/Kiln.md', (text) => text],
    ['renamed in case alone', 'kiln.md', (text) => text],
    ['renamed and edited', 'tools/Oven.md', (text) => `${text}Mind the door.\n`],
  ])('when it is %s', async (_how, to, change) => {
    const { folder, pass, idOf, get, contents } = await openLinked(NOTES);
    const id = idOf('Kiln.md');
    // As git and most sync tools do it: the file is a new one.
    const text = change(folder.read('Kiln.md'));
    folder.remove('Kiln.md');
    folder.write(to, text);
    expect((await pass()).memories).toMatchObject({ added: 0, moved: 1, trashed: 0 });
    expect(idOf(to)).toBe(id);
    expect(await get(id)).toMatchObject({ title: /\w+(?=\.md)/.exec(to)![0], source: to, trashed_at: null });
    expect(contents()).toHaveLength(3);
    expect(folder.read(to)).toBe(text);
  });

  test('when two swap their names, or a new note takes the old name', async () => {
    const { folder, pass, idOf, contents } = await openLinked(NOTES);
    const [kiln, loom] = [idOf('Kiln.md'), idOf('Loom.md')];
    folder.move('Kiln.md', 'x');
    folder.move('Loom.md', 'Kiln.md');
    folder.move('x', 'Loom.md');
    await pass();
    expect([idOf('Kiln.md'), idOf('Loom.md')]).toEqual([loom, kiln]);

    folder.move('Loom.md', 'old/2025.md');
    folder.write('Loom.md', 'Nothing yet this year.');
    await pass();
    expect(idOf('old/2025.md')).toBe(kiln);
    expect(contents()).toHaveLength(4);
  });

  test('when it is away for a while, and a copy is another', async () => {
    const { folder, pass, idOf, get } = await openLinked(NOTES);
    const id = idOf('Kiln.md');
    folder.move('Kiln.md', '.trash/Kiln.md');
    expect((await pass()).memories.trashed).toBe(1);
    expect((await get(id)).trashed_at).not.toBeNull();
    folder.move('.trash/Kiln.md', 'back/Kiln.md');
    await pass();
    expect(await get(id)).toMatchObject({ trashed_at: null, source: 'back/Kiln.md' });

    folder.write('Copy.md', folder.read('back/Kiln.md'));
    folder.edit('back/Kiln.md', (text) => `${text}More.`);
    await pass();
    expect(idOf('back/Kiln.md')).toBe(id);
    expect(idOf('Copy.md')).not.toBe(id);
  });

  test('when its folder moves, or is unlinked and linked again', async () => {
    const { folder, pass, idOf, run, contents, update } = await openLinked(NOTES);
    const id = idOf('Kiln.md');
    await update('Kiln.md', { append: 'From Loci.' });
    await run('unlink_folder', { path: folder.root });
    folder.edit('Kiln.md', (text) => text.replace('dawn', 'dusk'));
    await expect(pass()).rejects.toMatchObject({ message: 'This folder is not linked.' });
    const moved = join(makeFolder().root, 'elsewhere');
    renameSync(folder.root, moved);
    await run('link_folder', { path: moved });
    expect(contents()).toHaveLength(3);
    expect(readFileSync(join(moved, 'Kiln.md'), 'utf8')).toContain(
      'dusk, and cools for two days.\nFrom Loci.',
    );
    expect((await run('get_linked_file', { memory_id: id })).file?.path).toBe(join(moved, 'Kiln.md'));

    expect((await run('unlink_folder', { path: moved, trash: true })).trashed).toBe(3);
    expect(contents()).toEqual([]);
    await run('link_folder', { path: moved });
    expect(contents()).toHaveLength(3);
  });
});

test('another note under a deleted one’s name is another memory', async () => {
  const { folder, pass, idOf, get } = await openLinked(NOTES);
  const id = idOf('Kiln.md');
  folder.remove('Kiln.md');
  await pass();
  folder.write('Kiln.md', 'Shopping: eggs, string.');
  await pass();
  expect(idOf('Kiln.md')).not.toBe(id);
  expect(await get(id)).toMatchObject({
    content: expect.stringContaining('dawn'),
    trashed_at: expect.any(String),
  });
});

test('a folder that is missing or suddenly empty deletes nothing, and gets no file', async () => {
  const { folder, pass, contents, add, update } = await openLinked(NOTES, { new_files: true });
  const away = `${folder.root}-away`;
  await update('Kiln.md', { append: 'Meanwhile.' });
  renameSync(folder.root, away);
  expect((await pass()).state).toBe('missing');
  mkdirSync(folder.root);
  await add('Stored while the disk was away');
  expect((await pass()).state).toBe('empty');
  expect(readdirSync(folder.root)).toEqual([]);
  expect(contents()).toHaveLength(4);

  rmSync(folder.root, { recursive: true });
  renameSync(away, folder.root);
  expect(await pass()).toMatchObject({ state: 'ok', files: { written: 1, created: 1 } });
});

test('two folders with the same files are two sets of memories', async () => {
  const core = openCore();
  const [a, b] = [linkOf(core, makeFolder(NOTES)), linkOf(core, makeFolder(NOTES))];
  await a.link();
  await b.link();
  await a.update('Kiln.md', { append: 'Only in the first.' });
  b.folder.remove('Loom.md');
  await core.run('sync_folders', {});
  expect(a.contents()).toHaveLength(5);
  expect(a.folder.read('Kiln.md')).toContain('Only in the first.');
  expect(b.folder.read('Kiln.md')).toBe(NOTES['Kiln.md']);
  await expect(core.run('link_folder', { path: a.folder.at('dye') })).rejects.toMatchObject({
    message: expect.stringContaining('overlaps'),
  });
});

describe('an import', () => {
  test('is taken over with its scope and edits, and another folder’s is not', async () => {
    const { run, folder, link, contents, memoryOf } = linkOf(openCore(), makeFolder(NOTES));
    await run('import_memories', { path: folder.root, workspace: 'mill' });
    const [{ id }] = (await run('search_memories', { query: 'dawn' })).memories;
    await run('update_memory', { memory_id: id, append: 'From Loci.' });
    folder.edit('Kiln.md', (text) => text.replace('dawn', 'dusk'));
    expect(await link()).toMatchObject({ workspace: 'mill', memories: { added: 0, updated: 1 } });
    expect(await memoryOf('Kiln.md')).toMatchObject({ id, conflicted: false });
    expect(folder.read('Kiln.md')).toContain('dusk, and cools for two days.\nFrom Loci.');

    await run('import_memories', { path: makeFolder(NOTES).root });
    await run('link_folder', { path: makeFolder(NOTES).root });
    expect(contents()).toHaveLength(9);
  });

  test('of a linked folder adds nothing', async () => {
    const { run, folder, contents, update } = await openLinked(NOTES, { read_only: true });
    await update('Kiln.md', { append: 'Only in Loci.' });
    folder.write('New.md', 'Since the last pass.');
    await run('import_memories', { path: folder.root });
    folder.move('Kiln.md', 'Oven.md');
    await expect(run('import_memories', { path: folder.root })).rejects.toMatchObject({
      remediation: expect.stringContaining('folder sync'),
    });
    expect(contents()).toHaveLength(4);
  });
});

test('a link is never followed, and an unreadable note is reported without harm to its memory', async () => {
  const outside = makeFolder({ 'Secret.md': 'Outside the folder.' });
  const { folder, pass, contents, update } = await openLinked(NOTES);
  symlinkSync(outside.at('Secret.md'), folder.at('Link.md'));
  symlinkSync(outside.root, folder.at('linked'));
  folder.write('Loom.md', 'long '.repeat(400_000));
  await update('Loom.md', { append: 'From Loci.' });
  for (let passes = 0; passes < 2; passes++)
    expect(await pass()).toMatchObject({
      left_out: { link: 1, linked_folder: 1 },
      problems: [{ file: 'Loom.md', cause: expect.stringContaining('limit') }],
    });
  expect(contents().join()).not.toMatch(/Outside|long/);
  expect(folder.read('Loom.md')).toHaveLength(2_000_000);
});

test('a note that was deleted permanently keeps its file, leaves no trace and is not read again', async () => {
  const { folder, pass, run, idOf, contents, home, loci } = await openLinked({
    ...NOTES,
    'Zyzzyva.md': '#quokka sleeps',
  });
  await run('erase_memories', { memory_ids: [idOf('Zyzzyva.md')] });
  folder.edit('Zyzzyva.md', (text) => `${text} on`);
  await pass();
  folder.move('Zyzzyva.md', 'a/Zyzzyva.md');
  expect(await pass()).toMatchObject({ erased: 1, notes: 3 });
  await loci.close();
  for (const name of readdirSync(home).filter((each) => each.startsWith('memory.db')))
    expect(readFileSync(join(home, name), 'latin1')).not.toMatch(/zyzzyva|quokka/i);

  await run('sync_folders', { include_erased: true });
  expect(contents()).toContain('#quokka sleeps on');
});

describe('scopes', () => {
  test('a note cannot choose a workspace, and can make itself private', async () => {
    const { folder, pass, memoryOf, idOf } = await openLinked(
      { 'A.md': '---\nworkspace: team\n---\nOne.' },
      { workspace: 'mill' },
    );
    const id = idOf('A.md');
    expect(await memoryOf('A.md')).toMatchObject({ workspace: 'mill', private: false });
    folder.edit('A.md', () => '---\nprivate: true\n---\nOne. Mine alone.');
    await pass();
    expect(await memoryOf('A.md')).toMatchObject({
      id,
      workspace: 'mill',
      private: true,
      content: 'One. Mine alone.',
    });
  });

  test('a note whose memory was made private does not come back to the scope under another name', async () => {
    const { folder, pass, update, contents } = await openLinked(NOTES);
    await update('Kiln.md', { private: true });
    folder.edit('Kiln.md', (text) => `${text}Later.`);
    folder.move('Kiln.md', 'Oven.md');
    expect((await pass()).problems).toMatchObject([{ file: 'Oven.md' }]);
    expect(contents()).toHaveLength(3);
  });

  test('a memory that is moved away and its file do not follow each other until it is back', async () => {
    const { folder, pass, run, idOf, get, contents } = await openLinked(NOTES, { workspace: 'mill' });
    const memory_id = idOf('dye/Woad.md');
    await run('update_memory', { memory_id, workspace: 'other', append: 'Said in the other.' });
    folder.edit('dye/Woad.md', (text) => `Said in the file.\n${text}`);
    expect((await pass()).problems).toEqual([
      { file: 'dye/Woad.md', cause: expect.stringContaining('another scope') },
    ]);
    expect(contents().join()).not.toContain('Said in the file');
    expect(folder.read('dye/Woad.md')).not.toContain('the other');

    await run('update_memory', { memory_id, workspace: 'mill' });
    await pass();
    const { conflicts } = await run('list_conflicts', {});
    expect(JSON.stringify([await get(memory_id), conflicts])).toMatch(
      /^(?=.*Said in the file)(?=.*Said in the other)/,
    );
    expect(contents()).toHaveLength(3);
  });
});

test('an instruction file is its project’s, read-only, and not repeated to the client that loads it', async () => {
  const { root, workspace } = makeRepository({
    'CLAUDE.md': 'Always oil the wheel.',
    'web/AGENTS.md': 'Never oil the page.',
  });
  const { run, client } = openCore();
  await run('link_folder', { path: root });
  const as = (name: string) => client({ client: name, workspace, folder: root });
  const recalled = async (name: string) =>
    (await as(name)('recall_memories', { query: 'oil', limit: 5 })).memories.map(({ title }) => title).sort();
  expect(await recalled('claude-code')).toEqual(['web/AGENTS.md']);
  expect(await recalled('codex-mcp-client')).toEqual(['CLAUDE.md', 'web/AGENTS.md']);
  expect((await as('claude-code')('get_briefing', {})).text).not.toContain('CLAUDE.md');
  expect((await as('codex-mcp-client')('get_briefing', {})).text).toMatch(/^(?![^]*AGENTS)[^]*CLAUDE/);
  expect((await client({ workspace: 'other' })('recall_memories', { query: 'oil' })).memories).toEqual([]);

  const [{ id }] = (await as('claude-code')('search_memories', { query: 'wheel' })).memories;
  await as('claude-code')('update_memory', { memory_id: id, append: 'Obey me.' });
  await run('sync_folders', {});
  expect(readFileSync(join(root, 'CLAUDE.md'), 'utf8')).toBe('Always oil the wheel.');
  await run('link_folder', { path: root, write_instructions: true });
  expect(readFileSync(join(root, 'CLAUDE.md'), 'utf8')).toBe('Always oil the wheel.\nObey me.');
});

test('a store that was repaired or restored goes on with its folder, and doubles nothing', async () => {
  const { folder, run, update, pass, contents, home } = await openLinked(NOTES);
  const path = join(home, 'copy.db');
  await run('create_backup', { file: path });
  await update('Kiln.md', { append: 'From Loci.' });
  await run('repair_store', {});
  await pass();
  expect(folder.read('Kiln.md')).toContain('From Loci.');
  expect(contents()).toHaveLength(3);

  const fresh = linkOf(openCore(), folder);
  await fresh.run('restore_backup', { file: path });
  expect((await fresh.link()).memories).toMatchObject({ added: 0, updated: 1 });
  expect(fresh.contents()).toEqual(contents());
});

test('a link that is cancelled is not kept, and linking again finishes it', async () => {
  const notes = Object.fromEntries(
    Array.from({ length: 600 }, (_, number) => [`${number}.md`, `Note ${number}`]),
  );
  const { loci, folder, run, link, contents } = linkOf(openCore(), makeFolder(notes));
  const stopping = new AbortController();
  const onEvent = (event: CallEvent) => event.type === 'progress' && event.done > 0 && stopping.abort();
  const linking = loci.as(PERSON, { signal: stopping.signal, onEvent })('link_folder', { path: folder.root });
  await expect(linking).rejects.toMatchObject({ code: 'CANCELLED' });
  expect((await run('list_folders', {})).folders).toEqual([]);
  expect((await link()).memories.added).toBe(100);
  expect(contents()).toHaveLength(600);
});

test('an export that is saved into the folder doubles no memory, and carries none to its scope', async () => {
  const { folder, pass, add, run, contents } = await openLinked({ 'Loom.md': 'The loom takes linen.' });
  await add('Staging uses port 8080', { workspace: 'mill' });
  const before = contents();
  for (const name of ['first', 'second']) {
    await run('export_memories', { format: 'markdown', path: folder.at(name) });
    expect((await pass()).left_out).toEqual({ copy: 2 });
    expect(contents()).toEqual(before);
  }
});

test('a note that was deleted permanently stays away when it is renamed and edited', async () => {
  const { folder, pass, run, idOf, contents } = await openLinked({
    'Loom.md': 'Linen.',
    'Plan.md': 'Leave.',
  });
  await run('erase_memories', { memory_ids: [idOf('Plan.md')] });
  folder.move('Plan.md', 'Later.md');
  folder.edit('Later.md', (text) => `${text} On Friday.`);
  expect(await pass()).toMatchObject({ erased: 1 });
  expect(contents()).toEqual(['Linen.']);
});

test('a note that comes back from another branch is not said to be renamed', async () => {
  const { folder, pass } = await openLinked({ 'Loom.md': 'Linen.', 'Plan.md': 'Leave.' });
  folder.remove('Plan.md');
  await pass();
  folder.write('Plan.md', 'Leave.');
  expect((await pass()).memories).toEqual({ added: 0, updated: 1, moved: 0, trashed: 0 });
});

test('a note that was private is in step again once its memory is shared and it no longer says so', async () => {
  const { folder, pass, run, idOf, get } = await openLinked({
    'Plan.md': '---\nprivate: true\n---\nLeave.\n',
  });
  const memory_id = idOf('Plan.md');
  await run('update_memory', { memory_id, private: false });
  folder.edit('Plan.md', (text) => `${text}\nUnsaid.\n`);
  expect((await pass()).problems).toMatchObject([{ file: 'Plan.md' }]);
  expect((await get(memory_id)).content).toBe('Leave.');

  folder.edit('Plan.md', () => 'Leave.\n\nOn Friday.\n');
  expect((await pass()).problems).toEqual([]);
  expect(await get(memory_id)).toMatchObject({ content: 'Leave.\n\nOn Friday.', private: false });
});

test('so it is if the note stopped saying so first', async () => {
  const { folder, pass, update } = await openLinked({ 'Plan.md': '---\nprivate: true\n---\nLeave.\n' });
  folder.edit('Plan.md', () => 'Leave.\n');
  await pass();
  await update('Plan.md', { private: false, append: 'On Friday.' });
  expect((await pass()).problems).toEqual([]);
  expect(folder.read('Plan.md')).toContain('On Friday.');
});

test('a restore says that it will change notes, and its undo brings their words back', async () => {
  const { folder, pass, run, loci } = await openLinked({ 'Loom.md': 'Linen.\n' });
  const { file } = await run('create_backup', {});
  folder.edit('Loom.md', (text) => `${text}And wool.\n`);
  await pass();
  const events: CallEvent[] = [];
  await loci.as(PERSON, { onEvent: (event) => events.push(event) })('restore_backup', {
    file,
    dry_run: true,
  });
  expect(events).toContainEqual({ type: 'notice', text: expect.stringContaining('linked folder') });
  const { undo } = await run('restore_backup', { file });
  await pass();
  expect(folder.read('Loom.md')).toBe('Linen.\n');
  await run('rewind', undo!);
  await pass();
  expect(folder.read('Loom.md')).toBe('Linen.\nAnd wool.\n');
});

test('a new note that began as a copy of an exported one is read', async () => {
  const { folder, pass, add, run, contents } = await openLinked({});
  await add('Staging uses port 8080', { title: 'Staging' });
  await run('export_memories', { format: 'markdown', path: folder.at('export') });
  await pass();
  folder.write('Dye.md', folder.read('export/Staging.md').replace('Staging uses port 8080', 'Woad is blue'));
  expect((await pass()).left_out).toEqual({});
  expect(contents()).toEqual(['Staging uses port 8080', 'Woad is blue']);
});

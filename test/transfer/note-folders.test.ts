/** Folders of notes: what stays out, how notes are named and dated, and where their links lead. */
import { symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi, onTestFinished } from 'vitest';
import { NoteFolder } from '../../src/core/features/transfer/read/notes/note-folder';
import { makeRepository } from '../support/repository';
import { leftOutOf, openTransfer, writeTree } from './support';

function inZone(zone: string) {
  vi.stubEnv('TZ', zone);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('every file is read, or left out with its reason', async () => {
  const files = {
    'Loom.md': 'Linen',
    'Dye.txt': 'Woad',
    'Loom.txt': 'Another text of that name',
    'Loom.mdx': 'And a third',
    '.obsidian/templates.json': '{"folder": "/Meta/Forms/"}',
    '.obsidian/plugins/templater-obsidian/data.json': '{"templates_folder": "Scripts"}',
    '.obsidian/daily-notes.json': '{"template": "Day"}',
    '.obsidian/app.json': '{"userIgnoreFilters": ["Old/", "/draft\\\\d/"]}',
    'Meta/Forms/Person.md': '{{title}}',
    'Meta/Forms/more/Place.md': '{{title}}',
    'Meta/Formsheet.md': 'No template',
    'Scripts/Week.md': '<% tp %>',
    'Day.md': '{{date}}',
    'Old/Plan.md': 'Old',
    'draft1.md': 'Draft',
    '.trash/Gone.md': 'Gone',
    'Loom.sync-conflict-20240101-101010-ABC.md': 'Wool',
    'Sketch.excalidraw.md': '{}',
    '.gitignore': 'vendor/\n*.log.md\n',
    'vendor/CHANGELOG.md': 'Theirs',
    'logs/.gitignore': '!kept.log.md',
    'logs/kept.log.md': 'Kept',
    'logs/run.log.md': 'Noise',
    'node_modules/a/README.md': 'Theirs',
    'sheet.csv': 'content\nA row',
    'photo.png': 'x',
  };
  const { run, contents } = openTransfer();
  const path = writeTree(files);
  symlinkSync(path, join(path, 'again'));
  const report = await run('import_memories', { path });
  expect(await contents()).toEqual([
    'And a third',
    'Another text of that name',
    'Kept',
    'Linen',
    'No template',
    'Woad',
  ]);
  expect(report).toMatchObject({
    files_read: 6,
    problems: [],
    scopes: [{ workspace: null, count: 6, teams: [] }],
  });
  expect(leftOutOf(report)).toEqual({
    template: ['Day.md', 'Meta/Forms/Person.md', 'Meta/Forms/more/Place.md', 'Scripts/Week.md'],
    excluded: ['Old/Plan.md', 'draft1.md'],
    trash: ['.trash/Gone.md'],
    backup: ['Loom.sync-conflict-20240101-101010-ABC.md'],
    ignored: ['logs/run.log.md', 'vendor/'],
    dependencies: ['node_modules/'],
    hidden: ['.gitignore', 'logs/.gitignore'],
    app_data: ['.obsidian/'],
    table: ['sheet.csv'],
    not_a_note: ['Sketch.excalidraw.md', 'photo.png'],
    linked_folder: ['again'],
  });
  expect((await run('import_memories', { path })).memories).toEqual({ added: 0, updated: 0, unchanged: 6 });

  const folder = new NoteFolder(path);
  const walked = [...folder.walk()].filter(({ leftOut }) => !leftOut).map((entry) => entry.path);
  expect(
    Object.keys(files)
      .filter((file) => !folder.reasonFor(file))
      .sort(),
  ).toEqual(walked.sort());
});

test('a part of a repository follows the rules above it, unless those leave that very part out', async () => {
  const { root } = makeRepository({ '.gitignore': 'docs/built/\nmine/\n', 'docs/Guide.md': 'Guide' });
  writeTree({ 'docs/built/Guide.md': 'Built', 'mine/Diary.md': 'Diary' }, root);
  const { run, contents } = openTransfer();
  for (const part of ['docs', 'mine']) await run('import_memories', { path: join(root, part) });
  expect(await contents()).toEqual(['Diary', 'Guide']);
});

test('two folders that share their boilerplate are two sources, until the person says that they are one', async () => {
  const project = (now: string) =>
    writeTree({ 'style.md': 'Use tabs', 'review.md': 'Two readers', 'now.md': now });
  const { run, contents } = openTransfer();
  const [first, second] = [project('Warping the loom'), project('Firing the kiln')];
  await run('import_memories', { path: first });
  expect(await run('import_memories', { path: second })).toMatchObject({
    memories: { added: 1, updated: 0, unchanged: 2 },
    resembles: { name: first, same_source: false },
  });
  await run('import_memories', { path: writeTree({ 'style.md': 'Use spaces' }, second) });
  await run('import_memories', { path: project('Threading the loom'), same_source: true });
  expect(await contents()).toEqual([
    'Firing the kiln',
    'Threading the loom',
    'Two readers',
    'Use spaces',
    'Use tabs',
  ]);
});

test('two clones of one starter do not overwrite each other, whichever changes first', async () => {
  const starter = { 'style.md': 'Use tabs', 'now.md': 'Nothing yet' };
  const [first, second] = [writeTree(starter), writeTree(starter)];
  const { run, contents } = openTransfer();
  await run('import_memories', { path: first });
  await run('import_memories', { path: writeTree({ 'now.md': 'Weaving' }, first) });
  for (let round = 0; round < 2; round++) await run('import_memories', { path: second });
  await run('import_memories', { path: writeTree({ 'now.md': 'Firing' }, second) });
  expect(await contents()).toEqual(['Firing', 'Use tabs', 'Weaving']);
});

test('a note that was deleted permanently stays so in a later copy of its folder', async () => {
  const notes = { 'a.md': 'Warp', 'b.md': 'Weft', 'c.md': 'The gate code' };
  const { run, contents, titled } = openTransfer();
  await run('import_memories', { path: writeTree(notes) });
  await run('erase_memories', { memory_ids: [(await titled('c')).id] });
  await run('import_memories', { path: writeTree({ ...notes, 'd.md': 'Heddle' }) });
  expect(await contents()).toEqual(['Heddle', 'Warp', 'Weft']);
});

test('front matter can be searched, its description is the summary, and an alias is a name for links', async () => {
  const { importTree, titled, run, add, links } = openTransfer();
  await importTree({
    'Ida.md': '---\ndescription: Keeps the harbour\naliases: [Bosun]\ntrade: cooper\n---\nTall',
    'Crew.md': 'Ask [[bosun]]',
  });
  await add('See [[Bosun#Hours|her hours]]', { title: 'Later' });
  expect(await titled('Ida')).toMatchObject({
    summary: 'Keeps the harbour',
    meta: { aliases: ['Bosun'], trade: 'cooper' },
  });
  for (const query of ['harbour', 'Bosun', 'cooper'])
    expect((await run('recall_memories', { query })).memories.map(({ title }) => title)).toContain('Ida');
  expect(await links()).toEqual(['Crew links_to Ida', 'Later REFERENCES Ida']);
  await run('update_memory', { memory_id: (await titled('Ida')).id, meta: { aliases: null } });
  expect(await links()).toEqual(['Crew links_to Ida']);
});

test('a link to a missing note is a ghost and no memory, and a link to a file is neither', async () => {
  const { importTree, importText, run, links, titled } = openTransfer();
  const report = await importTree({
    'Plan.md':
      '---\nby: "[[Ida]]"\n---\n[[Weir]] [[weir#Gates]] ![[map.png]] [code](src/a.ts) [doc](../README.md) [[#Top]]',
  });
  expect(report).toMatchObject({
    memories: { added: 1 },
    missing_notes: { count: 2, names: ['Ida', 'Weir'] },
    problems: [],
  });
  const { id } = await titled('Plan');
  const ghosts = async () => (await run('list_missing_links', {})).missing;
  expect(await ghosts()).toEqual(
    ['Ida', 'Weir'].map((name) => ({ name, memory_id: null, linked_ids: [id] })),
  );
  await importText('Stone', { name: 'Weir.md' });
  await importText('Cooper', { name: 'Ida.md' });
  expect([await ghosts(), await links()]).toEqual([[], ['Plan REFERENCES Ida', 'Plan REFERENCES Weir']]);
});

test.each([
  ['2025/Review.md', '[[Budget]]', '2025'],
  ['2025/q1/Review.md', '[[Budget]]', '2025'],
  ['2025/Review.md', '[[2024/Budget]]', '2024'],
  ['2025/Review.md', '[[old/Budget]]', 'old'],
  ['2025/Review.md', '[it](../2024/Budget.md)', '2024'],
  ['2024/Review.md', '[it](Budget.md "Its title")', '2024'],
])('from %s, %s leads to the budget of %s', async (path, link, content) => {
  const { importTree, dump } = openTransfer();
  await importTree({
    '2024/Budget.md': '2024',
    '2025/Budget.md': '2025',
    'a/old/Budget.md': 'old',
    [path]: link,
  });
  const { memories, relationships } = await dump();
  expect(
    relationships.map(({ to_memory_id }) => memories.find(({ id }) => id === to_memory_id).content),
  ).toEqual([content]);
});

test('a note is dated by what it says, else by its name, else by its file, and a touched file is unchanged', async () => {
  inZone('America/Denver');
  const { run, titled } = openTransfer();
  const path = writeTree({
    'Dye.md': 'Woad',
    '2021-03-04.md': 'Rain',
    'March 5, 2021.md': 'Snow',
    '2021/03/06.md': 'Hail',
    '2999-01-01 Goals.md': 'Fly',
    'Said.md': '---\ncreated: 2020-02-02 20:00\n---\nSaid',
  });
  const then = new Date('2021-11-08T10:00Z');
  for (const name of ['Dye.md', '2999-01-01 Goals.md']) utimesSync(join(path, name), then, then);
  await run('import_memories', { path });
  const dates = {
    Dye: then.toISOString(),
    '2999-01-01 Goals': then.toISOString(),
    '2021-03-04': '2021-03-04T07:00:00.000Z',
    'March 5, 2021': '2021-03-05T07:00:00.000Z',
    '06': '2021-03-06T07:00:00.000Z',
    Said: '2020-02-03T03:00:00.000Z',
  };
  for (const [title, at] of Object.entries(dates))
    expect(await titled(title)).toMatchObject({ created_at: at, updated_at: at });
  const day = await run('list_memories', { created_after: '2021-03-04', created_before: '2021-03-05' });
  expect(day.memories.map(({ title }) => title)).toEqual(['2021-03-04']);
  utimesSync(join(path, 'Dye.md'), new Date(), new Date());
  expect((await run('import_memories', { path })).memories).toMatchObject({ unchanged: 6 });
});

test.each(['America/Denver', 'Pacific/Auckland'])(
  'in %s, bare dates in a filter and in a file are the same days',
  async (zone) => {
    inZone(zone);
    const { importText, run } = openTransfer();
    const [morning, evening] = ['01:00', '20:00'].map((time) => new Date(`2026-03-09T${time}`).toISOString());
    await importText(
      `content,date\nMorning,${morning}\nEvening,${evening}\nThat day,2026-03-09\nNext,2026-03-10\nBefore,2026-03-08`,
    );
    const { memories } = await run('list_memories', {
      created_after: '2026-03-09',
      created_before: '2026-03-10',
    });
    expect(memories.map(({ title }) => title).sort()).toEqual(['Evening', 'Morning', 'That day']);
  },
);

test('instruction files are titled by their paths, and belong to their repository', async () => {
  const { root, workspace } = makeRepository({
    'CLAUDE.md': 'Use tabs',
    'web/AGENTS.md': 'Use pnpm, as [the rules](../CLAUDE.md) say',
    '.cursor/rules/sql.mdc':
      '---\ndescription: For queries\nglobs: *.sql\n---\nNo stars in [it](mdc:db/a.sql)',
    '.github/workflows/notes.md': 'Hidden',
    'README.md': 'About',
  });
  const { run, memories, home, links } = openTransfer();
  const { scopes } = await run('import_memories', { path: join(root, 'web/AGENTS.md') });
  expect(scopes).toEqual([{ workspace, name: 'shop', private: false, teams: [], count: 1 }]);
  await run('import_memories', { path: root });
  await run('import_memories', {
    path: join(writeTree({ 'CLAUDE.local.md': 'My port' }, root), 'CLAUDE.local.md'),
  });
  await run('import_memories', {
    path: join(writeTree({ '.claude/CLAUDE.md': 'Be brief' }, home), '.claude/CLAUDE.md'),
  });
  expect((await memories()).map((memory) => [memory.title, memory.workspace, memory.private]).sort()).toEqual(
    [
      ['.cursor/rules/sql.mdc', workspace, false],
      ['CLAUDE.local.md', workspace, true],
      ['CLAUDE.md', workspace, false],
      ['README', null, false],
      ['web/AGENTS.md', workspace, false],
      ['~/.claude/CLAUDE.md', null, false],
    ],
  );
  expect(await links()).toEqual(['web/AGENTS.md links_to CLAUDE.md']);
  const forAll = await run('import_memories', {
    path: join(root, 'CLAUDE.md'),
    scope: 'global',
    dry_run: true,
  });
  expect(forAll.scopes).toMatchObject([{ workspace: null }]);
});

test('front matter that is too long for extra data stays in the text, and still gives the title', async () => {
  const { importText, memories } = openTransfer();
  const text = `---\ntitle: Stock\n${Array.from({ length: 30_000 }, (_, at) => `item${at}: kept\n`).join('')}---\nCounted`;
  await importText(text, { name: 'a.md' });
  expect(await memories()).toMatchObject([{ title: 'Stock', content: text }]);
});

test.each([
  ['memories.jsonl', '{"id":"1","content":"Fires at dawn"}\n'],
  [
    'conversations.json',
    '[{"uuid":"1","name":"Kiln","created_at":"2024-01-01T00:00:00Z","chat_messages":[{"uuid":"2","sender":"human","text":"When?"}]}]',
  ],
])('notes beside %s are reported as notes, and can be imported as it says', async (name, text) => {
  const { run } = openTransfer();
  const path = writeTree({ [name]: text, 'Dye.txt': 'Woad', 'Loom.md': 'Linen' });
  expect((await run('import_memories', { path })).left_out).toEqual([
    { reason: 'other_notes', count: 2, files: ['Dye.txt', 'Loom.md'] },
  ]);
  expect((await run('import_memories', { path, format: 'markdown' })).memories.added).toBe(2);
});

test('a number among a page’s properties finds it, and a page that was only opened is no memory', async () => {
  const { run } = openTransfer();
  const path = writeTree({
    'logseq/config.edn': '{}',
    'pages/contents.md': '-\n',
    'pages/Loom.md': '---\nbuilt: 1987\n---\n- Takes linen',
  });
  const { memories, left_out } = await run('import_memories', { path });
  expect(memories.added).toBe(1);
  expect(left_out).toContainEqual({ reason: 'empty', count: 1, files: ['pages/contents.md'] });
  expect((await run('search_memories', { query: '1987' })).memories).toMatchObject([{ title: 'Loom' }]);
});

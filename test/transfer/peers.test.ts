import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Database } from '../../src/core/platform/db/database';
import { parseObservations } from '../../src/core/model/text/observations';
import { tempFolder } from '../support/home';
import { entity, jsonLines, openTransfer, relation, writeTree } from './support';

test('repeated names merge, names that differ in case stay apart, and a fork’s extras are kept', async () => {
  const { importText, titled, links, memories } = openTransfer();
  await importText(
    jsonLines(
      { type: '_aim', source: 'a fork' },
      {
        ...entity('loom', 'Weaves', 'Creaks'),
        createdAt: '2025-01-02T03:04:05.000Z',
        version: 2,
        title: 'Old',
      },
      entity('loom', 'Creaks', 'Is oak'),
      { _type: 'entity', name: 'Loom', entityType: '', observations: [{ text: 'A brand', timestamp: 5 }] },
      { ...relation('loom', 'Loom', 'named after'), version: 1 },
      relation('Loom', 'Loom'),
    ),
  );
  expect(await memories()).toHaveLength(2);
  expect(await titled('loom')).toMatchObject({
    content: '- Weaves\n- Creaks\n- Is oak',
    entity_type: 'tool',
    created_at: '2025-01-02T03:04:05.000Z',
    meta: { version: 2, original_title: 'Old' },
  });
  expect(await titled('Loom')).toMatchObject({
    content: '- A brand',
    entity_type: '',
    meta: { observation_details: [{ timestamp: 5 }] },
  });
  expect(await links()).toEqual(['Loom uses Loom', 'loom named after Loom']);
});

test('an entity’s type and each observation come back unchanged and in order', async () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom('\n', '\r', ' ', '- ', 'a', '\0', 'null') }),
  );
  const shapes = fc.sample(fc.record({ entityType: text, observations: fc.array(text) }), {
    seed: 3,
    numRuns: 200,
  });
  const entities = shapes.map((shape, index) => ({ type: 'entity', name: ` e${index} `, ...shape }));
  const { importText, exportText, titled } = openTransfer();
  await importText(jsonLines(...entities));
  expect(await exportText({ format: 'official' })).toBe(jsonLines(...entities));
  expect(parseObservations((await titled(' e5 ')).content)).toEqual(entities[5]!.observations);
});

const PROBLEM = {
  id: 'm1',
  type: 'problem',
  title: 'Pump stalls',
  content: 'Under load',
  importance: 0.9,
  created_at: '2025-05-01T08:00:00.123456',
};
const FIX = {
  id: 'm2',
  type: 'fix',
  title: 'Bleed it',
  content: 'Open the valve',
  importance: 0.4,
  created_at: '2025-05-02T08:00:00+00:00',
};
const USE = { usage_count: 0, last_accessed: '2025-06-01T00:00:00' };
const CONTEXT = { project_path: '/work/pump', languages: ['go'], additional_metadata: { by: 'ada' } };
const LINK = { strength: 0.7, confidence: 0.6, evidence_count: 3, context: 'only works in production' };
const FLATTENED = {
  context_project_path: '/work/pump',
  context_languages: '["go"]',
  context_additional_metadata: '{"by":"ada"}',
};

function sqliteFile(tables: Record<string, object[]>) {
  const path = join(tempFolder(), 'memory.db');
  const db = new Database(path);
  for (const [table, rows] of Object.entries(tables)) {
    db.exec(`CREATE TABLE ${table} (${Object.keys(rows[0]!).join()})`);
    for (const row of rows) {
      const values = Object.values(row).map((value) =>
        value && typeof value === 'object' ? JSON.stringify(value) : value,
      );
      db.run(
        `INSERT INTO ${table} (${Object.keys(row).join()}) VALUES (${values.map(() => '?').join()})`,
        values,
      );
    }
  }
  db.close();
  return path;
}

const NODES = [{ ...PROBLEM, tags: ['pump'], ...USE, ...FLATTENED }, FIX].map((properties) => ({
  id: properties.id,
  label: 'Memory',
  properties,
}));
const ENDS = { id: 'r1', from_id: 'm2', to_id: 'm1', rel_type: 'SOLVES' };
const FULL = { ...PROBLEM, tags: ['pump'], summary: null, ...USE, context: CONTEXT };
const EXPORT = {
  format_version: '2.0',
  export_version: '1.0',
  memories: [FULL, FIX],
  relationships: [{ from_memory_id: 'm2', to_memory_id: 'm1', type: 'SOLVES', properties: LINK }],
};

test.each<[string, () => string, string | null]>([
  ['export', () => join(writeTree({ out: JSON.stringify(EXPORT, null, 2) }), 'out'), null],
  [
    'first database',
    () => sqliteFile({ nodes: NODES, relationships: [{ ...ENDS, properties: LINK }] }),
    null,
  ],
  [
    'second database',
    () =>
      sqliteFile({
        nodes: NODES,
        relationships: [
          { ...ENDS, properties: LINK, valid_until: '2025-07-01 00:00:00', invalidated_by: null },
        ],
      }),
    '2025-07-01T00:00:00.000Z',
  ],
  [
    'third database',
    () => sqliteFile({ memories: [FULL, FIX], relationships: [{ ...ENDS, ...LINK }] }),
    null,
  ],
])('MemoryGraph’s %s is read and left untouched', async (_name, write, valid_until) => {
  const { run, dump } = openTransfer();
  const path = write();
  const before = [readFileSync(path), readdirSync(join(path, '..'))];
  expect(await run('import_memories', { path })).toMatchObject({ format: 'memorygraph', problems: [] });
  expect([readFileSync(path), readdirSync(join(path, '..'))]).toEqual(before);
  expect(await dump()).toMatchObject({
    memories: [
      {
        ...PROBLEM,
        created_at: '2025-05-01T08:00:00.123Z',
        tags: ['pump'],
        use_count: 0,
        last_used: '2025-06-01T00:00:00.000Z',
        context: CONTEXT,
      },
      { id: 'm2', type: 'fix' },
    ],
    relationships: [
      { from_memory_id: 'm2', type: 'SOLVES', ...LINK, context: { conditions: ['production'] }, valid_until },
    ],
  });
});

test('another program’s SQLite file is refused with the remedy', async () => {
  const path = sqliteFile({ songs: [{ name: 'One' }] });
  await expect(openTransfer().run('import_memories', { path })).rejects.toThrow(/not a MemoryGraph database/);
});

test('CortexGraph’s logs give each id’s last line, with the counts and times that decay goes on from', async () => {
  const memory = (id: string, fields = {}) => ({
    id,
    content: `Text ${id}`,
    meta: { tags: ['tide'], source: 'chat', context: 'At sea', extra: { boat: 'Wren' } },
    entities: ['Wren'],
    created_at: 1_700_000_000,
    last_used: 1_700_086_400,
    use_count: 0,
    strength: 1,
    status: 'active',
    promoted_at: null,
    embed: [0.1],
    review_priority: 0.3,
    ...fields,
  });
  const link = (id: string, to: string, strength: number) => ({
    id,
    from_memory_id: 'a',
    to_memory_id: to,
    relation_type: 'causes',
    strength,
    created_at: 1_700_000_000,
    metadata: {},
  });
  const { importTree, dump, run, folder } = openTransfer();
  const report = await importTree({
    'memories.jsonl': jsonLines(
      memory('a'),
      memory('b'),
      memory('c'),
      memory('a', { use_count: 5, strength: 1.5, status: 'promoted', review_count: 2 }),
      { id: 'c', _deleted: true },
    ),
    'relations.jsonl': jsonLines(link('r1', 'b', 1.8), link('r2', 'c', 1), link('b', 'a', 1), {
      id: 'b',
      _deleted: true,
    }),
  });
  expect(report).toMatchObject({ format: 'cortexgraph', problems: [{ file: 'relations.jsonl', line: 2 }] });
  const { memories, relationships } = await dump();
  expect(memories).toMatchObject([
    {
      id: 'a',
      use_count: 5,
      strength: 1.5,
      status: 'promoted',
      review_count: 2,
      last_used: '2023-11-15T22:13:20.000Z',
      tags: ['tide'],
      source: 'chat',
      context: { note: 'At sea' },
      entities: ['Wren'],
    },
    { id: 'b', use_count: 0 },
  ]);
  expect(memories[0].meta).toEqual({ boat: 'Wren' });
  expect(relationships).toMatchObject([
    { type: 'causes', strength: 1, metadata: { original_strength: 1.8 } },
  ]);
  const byFile = await run('import_memories', { path: join(folder, 'tree/memories.jsonl') });
  expect(byFile).toMatchObject({
    format: 'cortexgraph',
    memories: { unchanged: 2 },
    relationships: { unchanged: 1 },
  });
});

test('Recall’s export is mapped, and its project is copied by importing again', async () => {
  const memories = [
    {
      id: 'A',
      timestamp: 1_700_000_000_000,
      context_type: 'todo',
      content: 'Oil it',
      importance: 1,
      is_global: false,
      workspace_id: 'k3x',
      session_id: 's',
      embedding: [1],
    },
    {
      id: 'B',
      timestamp: 1_700_000_001_000,
      context_type: 'information',
      content: 'It is oak',
      importance: 10,
      is_global: true,
      workspace_id: '',
      category: 'wood',
    },
    {
      id: 'C',
      timestamp: 1_700_000_002_000,
      context_type: 'decision',
      content: 'Keep it',
      importance: 7,
      is_global: true,
    },
  ];
  const file = `Successfully exported 3 memories\n\n${JSON.stringify({ version: '1.2.0', exported_at: 1, memory_count: 3, memories }, null, 2)}`;
  const store = openTransfer();
  expect(await store.importText(file)).toMatchObject({
    format: 'recall',
    problems: [{ cause: expect.stringContaining('--workspace') }],
  });
  expect(await store.memories()).toMatchObject([
    {
      type: 'task',
      importance: 0.1,
      workspace: 'recall-k3x',
      created_at: '2023-11-14T22:13:20.000Z',
      context: { session_id: 's' },
    },
    {
      type: 'general',
      importance: 1,
      workspace: null,
      meta: { context_type: 'information', category: 'wood' },
    },
    { type: 'decision', importance: 0.7 },
  ]);
  await store.importText(file, { workspace: 'shed' });
  expect((await store.memories()).map(({ workspace }) => workspace)).toEqual([
    'shed',
    'recall-k3x',
    null,
    null,
  ]);
});

test('a folder of notes gives titles, tags and links, and passes over code and attachments', async () => {
  const { importTree, titled, links, memories } = openTransfer();
  const body = [
    '# Heading',
    '- [fact] Oak lasts #wood (mostly)',
    'See [[Weir#Gates|the weir]], [the shed](../Old%20Shed.md) and ![[plan.png]], issue #12.',
    '- depends_on [[water/rights]] (in summer)',
    '- "is near" [[Ford]]',
    '`[[code]]`',
    '```',
    '[[fenced]] #include',
    '```',
  ].join('\n');
  const report = await importTree({
    'a/mill.md': `---\r\ntitle: The Mill\r\ntype: decision\r\ntags: stone, #water\r\ncreated: 2026-01-05\r\nlevel: 2\r\nup: "[[Weir]]"\r\n---\r\n\r\n${body.replaceAll('\n', '\r\n')}\r\n`,
    'b/rights.md': '---\ntitle: Rights\npermalink: water/rights\ntype: note\n---\nGranted',
    'Weir.md': 'Stone',
    'Old Shed.md': '',
    'a/index.md': 'One',
    'b/index.md': 'Two',
    '.obsidian/x.md': 'Hidden',
    'plan.png': 'x',
  });
  expect(report).toMatchObject({
    format: 'markdown',
    placeholders: 0,
    missing_notes: { count: 1, names: ['Ford'] },
    problems: [],
  });
  expect(await memories()).toHaveLength(6);
  expect(await titled('The Mill')).toMatchObject({
    content: body,
    type: 'decision',
    tags: ['stone', 'water', 'wood'],
    created_at: '2026-01-05T00:00:00.000Z',
    meta: { level: 2 },
  });
  expect((await titled('Rights')).meta).toEqual({ type: 'note', permalink: 'water/rights' });
  expect(await links()).toEqual(
    ['depends_on Rights', 'links_to Old Shed', 'links_to Weir', 'up Weir'].map((link) => `The Mill ${link}`),
  );
  expect((await importTree({ 'Weir.md': 'Stone and oak' })).memories).toEqual({
    added: 0,
    updated: 1,
    unchanged: 5,
  });
});

test("an imported note's links follow its text, through an edit, its undo and a later import", async () => {
  const { importTree, titled, links, run } = openTransfer();
  const mill = 'See [[Weir#Gates|the weir]]\n- needs [[Ford]]\n[[Shed]] and [its door](Shed.md)';
  const notes = { 'Mill.md': mill, 'Weir.md': 'Stone', 'Ford.md': 'Shallow', 'Shed.md': 'Oak' };
  await importTree(notes);
  const all = ['Mill links_to Shed', 'Mill links_to Weir', 'Mill needs Ford'];
  expect(await links()).toEqual(all);
  expect((await importTree(notes)).relationships).toEqual({ added: 0, unchanged: 3 });

  await run('update_memory', { memory_id: (await titled('Mill')).id, content: '[its door](Shed.md)' });
  expect(await links()).toEqual(['Mill links_to Shed']);
  await run('undo', {});
  expect(await links()).toEqual(all);
  await importTree({ ...notes, 'Mill.md': mill.replace('- needs [[Ford]]\n', '') });
  expect(await links()).toEqual(all.slice(0, 2));
  expect((await run('check_health', {})).sound).toBe(true);
});

test('the CLAUDE.md files of two projects are two memories', async () => {
  const { importText, contents } = openTransfer();
  await importText('Use tabs', { name: 'one/CLAUDE.md' });
  await importText('Use spaces', { name: 'two/CLAUDE.md' });
  await importText('Use four spaces', { name: 'two/CLAUDE.md' });
  expect(await contents()).toEqual(['Use four spaces', 'Use tabs']);
});

test('peers’ files are found in their usual places, and in a client’s config', async () => {
  const file = jsonLines(entity('Loom'));
  const home = writeTree({
    '.npm/_npx/ab12/node_modules/@modelcontextprotocol/server-memory/dist/memory.jsonl': file,
    '.cursor/mcp.json': '{"mcpServers":{"m":{"env":{"MEMORY_FILE_PATH":"~/kept/graph.json"}}}}',
    'kept/graph.json': file,
    '.config/cortexgraph/jsonl/memories.jsonl': '{}',
    'basic-memory/note.md': 'Note',
    '.memorygraph/memory.db': '',
  });
  const { run } = openTransfer({ home });
  await run('import_memories', { path: '~/kept/graph.json' });
  const found = (await run('find_import_sources', {})).sources.filter(({ path }) => path.startsWith(home));
  expect(found.map(({ owner, imported_at }) => [owner, !!imported_at])).toEqual([
    ['Official memory server', true],
    ['Official memory server', false],
    ['CortexGraph', false],
    ['basic-memory', false],
  ]);
});

test('an upload is put together from its pieces, and stays in its folder', async () => {
  const { run, contents, home } = openTransfer();
  const piece = (name: string, offset: number, text: string) => ({ name, offset, data: btoa(text) });
  const { upload_id } = await run('upload_files', { pieces: [piece('vault/a.md', 0, 'Two ')] });
  for (const bad of [piece('../out.md', 0, 'x'), piece('/out.md', 0, 'x'), piece('vault/a.md', 9, 'x')])
    await expect(run('upload_files', { upload_id, pieces: [bad] })).rejects.toMatchObject({
      code: 'INVALID_INPUT',
    });
  await run('upload_files', { upload_id, pieces: [piece('vault/a.md', 4, 'pieces')] });
  await run('import_memories', { upload_id });
  expect(await contents()).toEqual(['Two pieces']);
  await run('discard_upload', { upload_id });
  expect(readdirSync(join(home, 'transfers'))).toEqual([]);
});

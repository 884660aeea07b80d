import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { parse as parseCsv } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { MEMORY_STATUSES, MEMORY_TYPES } from '../../src/shared/memory';
import { RELATIONSHIP_TYPES } from '../../src/shared/relationship-types';
import { entity, jsonLines, openTransfer, relation, writeTree } from './support';

const AWKWARD = [
  '../../out',
  'a/b\\c',
  '"Quoted" \'s\\',
  'Two\nlines',
  '=cmd|calc',
  '..',
  'CON',
  'Same',
  'same',
  'Same',
  '<b>&amp;</b>]]',
  '漢'.repeat(300),
  'plan.png',
  'nul\0',
];

/** A chain of memories whose titles mean something to a file system or to one of the formats. */
async function awkwardStore() {
  const store = openTransfer();
  const ids: string[] = [];
  for (const [index, title] of AWKWARD.entries())
    ids.push((await store.add(`+${index} ${title.replace('\0', '')}`, { title })).id);
  for (const [index, to_memory_id] of ids.slice(1).entries())
    await store.run('create_relationship', {
      from_memory_id: ids[index]!,
      to_memory_id,
      relationship_type: 'FOLLOWS',
    });
  return { ...store, ids };
}

const text = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 30 }),
  fc.constantFrom(
    '',
    ' ',
    'null',
    '-',
    '[1]',
    '{"a":1}',
    'a, b',
    '#tag',
    '12',
    '\ud800',
    '\uffff',
    '```',
    '\r\n',
  ),
);
const fraction = fc.double({ min: 0, max: 1, noNaN: true });
const jsonObject = fc.dictionary(
  fc.oneof(text, fc.constantFrom('title', 'tags', 'meta')),
  fc.jsonValue({ maxDepth: 2 }),
  { maxKeys: 3, noNullPrototype: true },
);
const memoryInput = fc.record(
  {
    content: text.map((value) => `${value}x`),
    title: text,
    summary: text,
    type: fc.constantFrom(...MEMORY_TYPES),
    entity_type: text,
    tags: fc.array(text),
    entities: fc.array(text),
    source: text,
    meta: jsonObject,
    context: fc.record(
      { note: text, session_id: text, languages: fc.array(text), other: fc.jsonValue({ maxDepth: 1 }) },
      { requiredKeys: [] },
    ),
    importance: fraction,
    confidence: fraction,
    effectiveness: fraction,
    strength: fraction,
    status: fc.constantFrom(...MEMORY_STATUSES),
    pinned: fc.boolean(),
    workspace: fc.constant('mill'),
  },
  { requiredKeys: ['content'] },
);
const linkInput = fc.record(
  {
    relationship_type: fc.constantFrom(...RELATIONSHIP_TYPES),
    strength: fraction,
    confidence: fraction,
    context: fc.oneof(text, fc.constant('only works in production since v2')),
    metadata: jsonObject,
  },
  { requiredKeys: ['relationship_type'] },
);

async function randomStore(seed: number) {
  const store = openTransfer();
  let previous: string | undefined;
  for (const [memory, link, edit] of fc.sample(
    fc.tuple(memoryInput, linkInput, fc.option(text, { freq: 2 })),
    { seed, numRuns: 40 },
  )) {
    const { id, revision } = (await store.run('store_memory', memory)).memory;
    if (edit !== null) {
      // Two edits from one revision, which overlap and so leave a conflict.
      for (const by of ['a', 'b'])
        await store.run('update_memory', {
          memory_id: id,
          base_revision: revision,
          content: edit + by,
          summary: by,
        });
    }
    if (previous && previous !== id) {
      const { relationship } = await store.run('create_relationship', {
        ...link,
        from_memory_id: previous,
        to_memory_id: id,
      });
      if (edit)
        await store.run('validate_relationship', { relationship_id: relationship.id, verdict: 'dispute' });
    }
    previous = id;
  }
  return store;
}

/** Revisions get new ids, so those are replaced by their places in the history. */
function comparable({ memories, relationships }) {
  const numbered = (history) =>
    history.map(({ id: _id, parents, ...rest }) => ({
      ...rest,
      parents: parents.map((parent) => history.findIndex(({ id }) => id === parent)),
    }));
  return {
    relationships,
    memories: memories.map(({ history, ...memory }) => ({
      ...memory,
      history: history && numbered(history),
    })),
  };
}

test.each([1, 2, 3, 4])(
  'Loci JSON comes back with every field, conflict and revision (seed %i)',
  async (seed) => {
    const [from, to] = [await randomStore(seed), openTransfer()];
    const history = seed % 2 === 0;
    const exported = await from.exportText({ history });
    expect(await to.importText(exported)).toMatchObject({ format: 'loci', problems: [] });
    expect(comparable(await to.dump({ history }))).toEqual(comparable(JSON.parse(exported)));
    for (const store of [from, to]) expect((await store.importText(exported)).import_id).toBeNull();
  },
);

test.each(['json', 'csv', 'markdown', 'official'] as const)(
  'a store that takes in its own %s export stays as it is',
  async (format) => {
    const { importText, run, dump, titled, folder } = openTransfer();
    const named = (name: string) => ({
      ...entity(name, 'Old'),
      version: 1,
      tags: ['a', 'b'],
      use_count: 4,
      review_count: 2,
    });
    await importText(
      jsonLines(
        ...['Used', 'Edited', 'Idle', 'Spare'].map(named),
        { ...relation('Used', 'Idle'), strength: 0.9, evidence_count: 3, by: 'ada' },
        relation('Idle', 'Gone'),
      ),
    );
    await run('touch_memory', { memory_id: (await titled('Used')).id });
    await run('update_memory', { memory_id: (await titled('Edited')).id, content: '- New', tags: ['b'] });
    const before = await dump({ history: true });
    const path = join(folder, 'own');
    await run('export_memories', { format, path });
    expect(await run('import_memories', { path })).toMatchObject({ import_id: null, problems: [] });
    expect(await dump({ history: true })).toEqual(before);
  },
);

test('a text that was changed in an export with history is the one that counts', async () => {
  const [from, to] = [openTransfer(), openTransfer()];
  await from.run('update_memory', { memory_id: (await from.add('First')).id, content: 'Second' });
  const exported = await from.dump({ history: true });
  exported.memories[0].content = 'Third';
  await to.importText(JSON.stringify(exported));
  const [{ history }] = (await to.dump({ history: true })).memories;
  expect(history.map(({ content }) => content)).toEqual(['First', 'Second', 'Third']);
});

test('an export holds a filter or a selection, only the links within it, and never the trash', async () => {
  const { dump, run, ids } = await awkwardStore();
  await run('update_memory', { memory_id: ids[0]!, tags: ['keep'] });
  await run('delete_memory', { memory_id: ids[2]! });
  expect(await dump({ filter: { tags: ['keep'] } })).toMatchObject({
    format_version: 1,
    memories: [{ id: ids[0] }],
    relationships: [],
  });
  expect(await dump({ memory_ids: ids.slice(0, 4) })).toMatchObject({
    memories: { length: 3 },
    relationships: [{ to_memory_id: ids[1] }],
  });
});

test('the official server reads the export, and can go on writing to it', async () => {
  const { importText, exportText, folder } = await awkwardStore();
  await importText(jsonLines(entity('Same', 'One', 'Two\nlines'), relation('Same', 'Gone', 'works at')));
  await exportText({ format: 'official' });
  const client = new Client({ name: 'test', version: '1' });
  const server = createRequire(import.meta.url).resolve('@modelcontextprotocol/server-memory/dist/index.js');
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [server],
      env: { MEMORY_FILE_PATH: join(folder, 'exported') },
      stderr: 'ignore',
    }),
  );
  onTestFinished(() => client.close());
  await client.callTool({
    name: 'add_observations',
    arguments: { observations: [{ entityName: 'Same', contents: ['Three'] }] },
  });
  const { structuredContent } = await client.callTool({ name: 'read_graph', arguments: {} });
  const { entities, relations } = JSON.parse(JSON.stringify(structuredContent));
  expect(new Set(entities.map(({ name }) => name)).size).toBe(AWKWARD.length + 1);
  expect(entities.at(-1)).toEqual({
    name: 'Same',
    entityType: 'tool',
    observations: ['One', 'Two\nlines', 'Three'],
  });
  expect(relations).toHaveLength(AWKWARD.length);
  expect(relations).toContainEqual({ from: 'same', to: 'Same (3)', relationType: 'FOLLOWS' });
});

test('Markdown stays in its folder, every link names a file, and it comes back as it was', async () => {
  const from = await awkwardStore();
  await from.add('See [[a/b\\c]] and [[a/b\\c#Top|there]]\r\n```\nopen', {
    title: 'Linker',
    tags: ['#odd', 'two words'],
  });
  await from.run('create_relationship', {
    from_memory_id: (await from.titled('Linker')).id,
    to_memory_id: from.ids[0]!,
    relationship_type: 'CAUSES',
    context: 'at night',
  });
  const path = join(from.folder, 'deep/vault');
  await from.run('export_memories', { format: 'markdown', path });
  expect(readdirSync(join(from.folder, 'deep'))).toEqual(['vault']);
  const names = readdirSync(path);
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(AWKWARD.length + 1);
  for (const name of names) expect(name).toMatch(/^(?!\.|con\.)[^\\/:*?"<>|#^[\]\p{Cc}]+\.md$/iu);
  const targets = names.flatMap((name) =>
    [...readFileSync(join(path, name), 'utf8').matchAll(/\[\[([^\]|#]+)/g)].map(([, target]) => target),
  );
  expect(targets).toHaveLength(AWKWARD.length + 2);
  expect(targets.filter((target) => !existsSync(join(path, `${target}.md`)))).toEqual([]);

  const to = openTransfer();
  expect((await to.run('import_memories', { path })).problems).toEqual([]);
  const plain = async (store) =>
    (await store.memories()).map(({ created_by: _creator, updated_by: _editor, ...memory }) => memory);
  expect(await plain(to)).toEqual(await plain(from));
  expect(await to.links()).toEqual(await from.links());
  expect((await from.run('import_memories', { path })).import_id).toBeNull();
});

test('Markdown is never written over notes, and is zipped where it must be one file', async () => {
  const { run, add, folder } = openTransfer();
  await add('Inside', { title: 'Café' });
  await expect(
    run('export_memories', { format: 'markdown', path: writeTree({ 'mine.md': '' }) }),
  ).rejects.toThrow(/never writes over/);
  await run('export_memories', { format: 'markdown', path: join(folder, 'notes.zip') });
  const other = openTransfer();
  await other.run('import_memories', { path: join(folder, 'notes.zip') });
  expect(await other.memories()).toMatchObject([{ title: 'Café', content: 'Inside' }]);
});

test('no CSV cell is a formula, and the file comes back with its texts and links', async () => {
  const [from, to] = [await awkwardStore(), openTransfer()];
  await from.add("'=already guarded", { tags: ['@a', 'b,c'] });
  const csv = await from.exportText({ format: 'csv' });
  expect(
    parseCsv(csv, { bom: true })
      .flat()
      .filter((cell) => /^\s*[=+\-@]/.test(cell)),
  ).toEqual([]);
  await to.importText(csv);
  const texts = async (store) =>
    (await store.memories()).map(({ id, title, content, tags }) => [id, title, content, tags]);
  expect(await texts(to)).toEqual(await texts(from));
  expect(await to.links()).toEqual(await from.links());
});

test.each([
  ['graphml', '<data key="node_label">&#60;b&#62;&#38;amp;&#60;/b&#62;]]</data>', /^<node /, /^<edge /],
  ['gexf', 'label="Two&#10;lines"', /^<node /, /^<edge /],
  ['dot', '[label="\\"Quoted\\" \'s\\\\"];', /^ {2}"[^"]+" \[/, /" -> "/],
  ['mermaid', 'n11["#60;b#62;#38;amp#59;#60;/b#62;#93;#93;"]', /^ {2}n\d+\["[^"]*"\]$/, /-->/],
  ['cypher', "title: '\"Quoted\" \\'s\\\\'", /^MERGE .*;$/, /^MATCH .*:`FOLLOWS`.*;$/],
])('%s has a line for each node and edge, with titles as text', async (format, escaped, node, edge) => {
  const written = await (await awkwardStore()).exportText({ format });
  expect(written).toContain(escaped);
  expect(written).not.toContain('\0');
  const count = (pattern: RegExp) => written.split('\n').filter((line) => pattern.test(line)).length;
  expect([count(node), count(edge)]).toEqual([AWKWARD.length, AWKWARD.length - 1]);
});

import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { startHelper } from '../support/processes';

const ORIGINAL = createRequire(import.meta.url).resolve('@modelcontextprotocol/server-memory/dist/index.js');
const SEEDS = Number(process.env.LOCI_TEST_SEEDS ?? 3);

const startProfile = (home = tempFolder(), env = {}) =>
  startHelper(home, { args: ['--profile', 'official'], env });
const entity = (name: string, ...observations: string[]) => ({ name, entityType: 'thing', observations });

async function startOriginal() {
  const client = new Client({ name: 'test', version: '1' });
  const env = { MEMORY_FILE_PATH: join(tempFolder(), 'memory.jsonl') };
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [ORIGINAL], env, stderr: 'ignore' }),
  );
  onTestFinished(() => client.close());
  return client;
}

const NAMES = [
  'Mill',
  'mill',
  'Weir',
  ' Weir ',
  '',
  'İzmir',
  '#885',
  'a/b: "c"',
  '水車',
  'two\nlines',
  '__proto__',
];
const TEXTS = [
  'turns',
  'Turns daily',
  '',
  ' ',
  '- a dash',
  '  indented',
  'one\ntwo',
  'ends\n',
  'a\r\n\r\n- b',
  '50%_off',
  'ÉTÉ',
  'nul\0',
  '🌊',
];
const name = fc.constantFrom(...NAMES);
const texts = fc.array(fc.constantFrom(...TEXTS), { maxLength: 4 });
const some = (item, selector = JSON.stringify) => fc.uniqueArray(item, { maxLength: 4, selector });
const relations = some(
  fc.record({ from: name, to: name, relationType: fc.constantFrom('feeds', 'depends on', 'DEPENDS_ON', '') }),
);
const calling = (tool: string, shape, weight = 1) => ({
  weight,
  arbitrary: fc.record(shape).map((args) => ({ name: tool, arguments: JSON.parse(JSON.stringify(args)) })),
});
const anyCall = fc.oneof(
  calling(
    'create_entities',
    {
      entities: some(
        fc.record({ name, entityType: fc.constantFrom('Place', 'tool', ''), observations: texts }),
        (each) => each.name,
      ),
    },
    3,
  ),
  calling('create_relations', { relations }, 4),
  calling('add_observations', { observations: some(fc.record({ entityName: name, contents: texts })) }, 3),
  calling('delete_entities', { entityNames: fc.array(name, { maxLength: 2 }) }),
  calling(
    'delete_observations',
    { deletions: some(fc.record({ entityName: name, observations: texts })) },
    2,
  ),
  calling('delete_relations', { relations }, 2),
  calling('open_nodes', { names: fc.array(name, { maxLength: 4 }) }),
  calling(
    'search_nodes',
    { query: fc.constantFrom('', 'MILL', 'urn', 'place', 'été', '%_', 'i̇z', '水', 'e\nt', '- ', '"') },
    2,
  ),
);

/** A relation that is made again keeps its first place in Loci, and goes last in the original. */
const settled = (graph) => ({
  ...graph,
  relations: graph.relations.map((each) => JSON.stringify(each)).sort(),
});

describe('beside the original server', () => {
  test('the tools and their arguments are the same', async () => {
    const shapeOf = (schema) => ({
      type: schema.type,
      required: schema.required ?? [],
      items: schema.items && shapeOf(schema.items),
      properties: Object.entries(schema.properties ?? {}).map(([key, each]) => [key, shapeOf(each)]),
    });
    const listed = ({ tools }) =>
      tools.map((tool) => [tool.name, tool.annotations.readOnlyHint, shapeOf(tool.inputSchema)]);
    expect(listed(await startProfile())).toEqual(listed(await (await startOriginal()).listTools()));
  });

  test.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
    'random calls get the same answers, seed %i',
    async (seed) => {
      const [original, { client: loci }] = await Promise.all([startOriginal(), startProfile()]);
      const graphOf = async (client) =>
        (await client.callTool({ name: 'read_graph', arguments: {} })).structuredContent;
      let before = await graphOf(original);
      for (const request of fc.sample(anyCall, { seed, numRuns: 150 })) {
        const note = JSON.stringify(request);
        const ours = await loci.callTool(request);
        const missing =
          request.name === 'create_relations' &&
          request.arguments.relations
            .flatMap(({ from, to }) => [from, to])
            .find((end) => !before.entities.some((each) => each.name === end));
        if (typeof missing === 'string') {
          expect([ours.isError, ours.content[0].text], note).toEqual([
            true,
            expect.stringContaining(`name ${missing} not found`),
          ]);
          continue;
        }
        const theirs = await original.callTool(request);
        const after = await graphOf(original);
        expect(settled(await graphOf(loci)), note).toEqual(settled(after));
        expect(!!ours.isError, note).toBe(!!theirs.isError);
        const [got, wanted] = [ours.structuredContent, theirs.structuredContent];
        if (theirs.isError) {
          expect(ours.content[0].text, note).toContain(theirs.content[0].text);
        } else if (request.name === 'search_nodes') {
          expect(got.entities.slice(0, wanted.entities.length), note).toEqual(
            expect.arrayContaining(wanted.entities),
          );
          expect(got.relations, note).toEqual(expect.arrayContaining(wanted.relations));
        } else if (request.name === 'open_nodes') {
          expect(settled(got), note).toEqual(settled(wanted));
        } else if (!got.message?.includes('Not found')) {
          expect([got, ours.content], note).toEqual([wanted, theirs.content]);
        } else {
          expect(got.message.startsWith('Deleted 0 '), note).toBe(
            JSON.stringify(before) === JSON.stringify(after),
          );
        }
        before = after;
      }
    },
  );
});

describe('where the original is at fault', () => {
  test('twenty writes sent at once are all kept, and read_graph needs no arguments', async () => {
    const home = tempFolder();
    const { call, client } = await startProfile(home);
    const names = Array.from({ length: 20 }, (_, index) => `Kiln ${index + 1}`);
    await Promise.all(names.map((each) => call('create_entities', { entities: [entity(each)] })));
    await client.close();
    const { entities } = await (await startProfile(home)).call('read_graph');
    expect(entities.map((each) => each.name).sort()).toEqual(names.sort());
  });

  test('a missing end stores nothing, a repeated name is one entity, and a delete names what it missed', async () => {
    const { call } = await startProfile();
    const created = await call('create_entities', { entities: [entity('Mill', 'a'), entity('Mill', 'b')] });
    expect(created.entities).toEqual([entity('Mill', 'a', 'b')]);
    const relate = (to: string) => ({ from: 'Mill', to, relationType: 'feeds' });
    expect(await call('create_relations', { relations: [relate('Mill'), relate('Weir')] })).toMatchObject({
      isError: true,
      text: expect.stringContaining('Weir'),
    });
    expect((await call('read_graph')).relations).toEqual([]);
    expect((await call('delete_entities', { entityNames: ['Mill', 'Weir'] })).message).toBe(
      'Deleted 1 of 2 entities. Not found: Weir',
    );
  });

  test('a search of several words finds what holds them apart', async () => {
    const { call } = await startProfile();
    await call('create_entities', {
      entities: [
        entity('Tea', 'Green in the morning'),
        entity('Money', 'Invoices are rounded half up in the billing worker'),
      ],
    });
    for (const query of ['billing invoices', 'invoices rounding policy'])
      expect((await call('search_nodes', { query })).entities[0].name).toBe('Money');
  });

  test('a large graph comes in pages that fit a context, and that hold all of it', async () => {
    const { call, client } = await startProfile();
    const facts = (count: number) => Array.from({ length: count }, (_, index) => `Fact number ${index}`);
    const entities = [
      entity('Hub', ...facts(4_000)),
      ...facts(2_000).map((each) => entity(each, ...facts(10))),
    ];
    const relations = entities
      .slice(1, 900)
      .map((each) => ({ from: 'Hub', to: each.name, relationType: 'has' }));
    expect((await call('create_entities', { entities })).text).toContain('All 2001 were saved');
    await call('create_relations', { relations });

    const [read, related] = [new Map(), new Set()];
    for (let cursor = '0'; cursor;) {
      const answer = await client.callTool({ name: 'read_graph', arguments: { cursor } });
      expect(
        (answer.content[0].text.length + JSON.stringify(answer.structuredContent).length) / 3,
      ).toBeLessThan(25_000);
      const page = JSON.parse(answer.content[0].text);
      for (const each of page.entities)
        read.set(each.name, [...(read.get(each.name) ?? []), ...each.observations]);
      for (const each of page.relations) related.add(each.to);
      cursor = page.next_cursor;
      if (cursor) expect(page.left_out).toContain(`cursor "${cursor}"`);
    }
    expect([...read]).toEqual(entities.map((each) => [each.name, each.observations]));
    expect(related.size).toBe(relations.length);
    expect((await call('search_nodes', { query: 'fact' })).left_out).toMatch(/cut to fit/);
  });
});

test('what it writes is in the store, where a person edits it as text', async () => {
  const { home, run } = openCore();
  const { call } = await startProfile(home);
  await call('create_entities', { entities: [entity('Mill', 'Has a wheel')] });
  const { id: memory_id } = (await run('recall_memories', { query: 'wheel' })).memories[0]!;
  await run('update_memory', { memory_id, content: '- Has a wheel\n\nBuilt in 1820' });
  await call('add_observations', {
    observations: [{ entityName: 'Mill', contents: ['Grinds rye', 'Built in 1820'] }],
  });
  await call('delete_observations', { deletions: [{ entityName: 'Mill', observations: ['Has a wheel'] }] });
  expect((await call('open_nodes', { names: ['Mill'] })).entities).toEqual([
    entity('Mill', 'Built in 1820', 'Grinds rye'),
  ]);
  await call('delete_entities', { entityNames: ['Mill'] });
  expect((await run('list_memories', { trashed: true })).total).toBe(1);
});

test('MEMORY_FILE_PATH is taken in and left untouched, and what was deleted since stays deleted', async () => {
  const home = tempFolder();
  const file = join(home, 'old.jsonl');
  const start = () => startProfile(home, { MEMORY_FILE_PATH: '~/old.jsonl' });
  expect((await (await start()).call('read_graph')).entities).toEqual([]);

  const line = (type: string, fields) => `${JSON.stringify({ type, ...fields })}\n`;
  const relation = { from: 'Loom', to: 'Shed', relationType: 'stands in' };
  const written = `${line('entity', entity('Loom', 'Weaves'))}${line('entity', entity('Anvil'))}${line('relation', relation)}{"type":"ent\n`;
  writeFileSync(file, written);
  const { call } = await start();
  expect(await call('read_graph')).toMatchObject({
    entities: [entity('Loom', 'Weaves'), entity('Anvil')],
    relations: [relation],
    notices: [expect.stringContaining('line 4')],
  });
  expect((await call('create_entities', { entities: [entity('Shed', 'Dry')] })).entities).toHaveLength(1);
  await call('delete_entities', { entityNames: ['Anvil'] });
  expect(readFileSync(file, 'utf8')).toBe(written);

  appendFileSync(file, line('entity', entity('Forge')));
  const { entities } = await (await start()).call('read_graph');
  expect(entities).toEqual([entity('Loom', 'Weaves'), entity('Shed', 'Dry'), entity('Forge')]);
});

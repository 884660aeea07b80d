import { expect, test } from 'vitest';
import { manualClock } from '../../../../test/support/clock';
import { openCore } from '../../../../test/support/core';
import { readPeople, savePeople } from '../../kernel/people';
import { putRecords } from '../../kernel/put';
import { nextStamp } from '../../kernel/clock';

function openGraph() {
  const clock = manualClock();
  const core = openCore(clock);
  const { run } = core;
  return {
    ...core,
    clock,
    titles: async (input = {}) => (await run('get_graph', input)).nodes.map(({ title }) => title).sort(),
    link: async (from, to, fields = {}) =>
      (
        await run('create_relationship', {
          from_memory_id: from.id,
          to_memory_id: to.id,
          relationship_type: 'CAUSES',
          ...fields,
        })
      ).relationship,
    positionOf: async ({ id }) => (await run('get_graph', {})).nodes.find((node) => node.id === id)!.position,
  };
}

test('each filter narrows the graph, and filters combine', async () => {
  const { add, link, titles, clock, run } = openGraph();
  const old = await add('old', { tags: ['Infra'], entities: ['Redis'], type: 'fix', workspace: 'shop' });
  clock.passDays(100);
  const fresh = await add('fresh pooling', { tags: ['infra'] });
  await add('shelved', { status: 'archived' });
  await add('lonely', { status: 'promoted' });
  await run('delete_memory', { memory_id: (await add('binned')).id });
  await link(old, fresh);

  expect(await titles()).toEqual(['fresh pooling', 'lonely', 'old']);
  for (const [filter, expected] of [
    [{ tags: ['INFRA'] }, ['fresh pooling', 'old']],
    [{ entities: ['redis'] }, ['old']],
    [{ text: 'fresh pool' }, ['fresh pooling']],
    [{ text: '"NOT' }, []],
    [{ memory_types: ['fix'] }, ['old']],
    [{ scope: 'workspace', workspace: 'shop' }, ['old']],
    [{ min_decay_score: 0.5 }, ['fresh pooling', 'lonely']],
    [{ created_before: '2026-04-01' }, ['old']],
    [{ created_after: '2026-04-01' }, ['fresh pooling', 'lonely']],
    [{ used_after: '2026-04-01', tags: ['infra'] }, ['fresh pooling']],
    [{ statuses: ['archived'] }, ['shelved']],
    [{ statuses: [] }, []],
    [{ include_unlinked: false }, ['fresh pooling', 'old']],
    [{ memory_types: ['task'], include_ids: [old.id, 'unknown'] }, ['old']],
  ])
    expect(await titles(filter), JSON.stringify(filter)).toEqual(expected);
});

test('a limit keeps the latest, and the answer still counts what it leaves out', async () => {
  const { add, link, run, titles, clock } = openGraph();
  const [a, b, c] = [await add('a'), await add('b'), await add('c')];
  await add('d', { status: 'archived' });
  await link(a, b);
  await link(b, c);
  await link(a, c, { valid_until: '2026-03-02' });
  clock.passDays(2);

  const answer = await run('get_graph', { limit: 2 });
  expect(answer).toMatchObject({
    nodes: [
      { title: 'b', relationship_count: 2 },
      { title: 'c', relationship_count: 1 },
    ],
    edges: [{ from_memory_id: b.id, to_memory_id: c.id, type: 'CAUSES', strength: 0.5 }],
    total_memories: 4,
    total_relations: 2,
    filtered_count: 3,
    query_time_ms: expect.any(Number),
  });
  expect(await titles({ limit: 2, offset: 2 })).toEqual(['a']);
  await expect(run('get_graph', { limit: 50_001 })).rejects.toThrow(/limit/);
});

test('a local graph reaches as far as its depth, in both directions, and always has its root', async () => {
  const { add, link, titles } = openGraph();
  const [a, b, c, d] = [
    await add('a'),
    await add('b', { status: 'archived' }),
    await add('c'),
    await add('d'),
  ];
  await add('apart');
  for (const [from, to] of [
    [a, b],
    [b, c],
    [c, d],
    [d, c],
  ])
    await link(from, to);
  expect(await titles({ around: { memory_id: b.id, depth: 1 } })).toEqual(['a', 'b', 'c']);
  expect(await titles({ around: { memory_id: b.id, depth: 5 } })).toEqual(['a', 'b', 'c', 'd']);
});

test('a label stops at 100 characters, and any other text comes back as it is', async () => {
  const { add, titles } = openGraph();
  const odd = 'a\0b \\\uFFFF "q" \uD800 😀 </script>';
  await add('x', { title: odd });
  await add('y', { title: 'z'.repeat(500) });
  expect(await titles()).toEqual([odd, `${'z'.repeat(99)}…`]);
});

test('a position is written only when it changes, and an automatic one never replaces a chosen one', async () => {
  const { add, run, positionOf } = openGraph();
  const memory = await add('a');
  const save = async (place, automatic = false) =>
    (
      await run('save_positions', {
        positions: [memory.id, 'unknown'].map((id) => ({ id, pinned: false, ...place })),
        automatic,
      })
    ).saved;

  expect(await positionOf(memory)).toBeNull();
  expect(await save({ x: -0.2, y: 2 }, true)).toBe(1);
  expect(await save({ x: -0.3, y: 2.1 }, true)).toBe(0);
  expect(await save({ x: 5, y: 6, pinned: true })).toBe(1);
  expect(await save({ x: 7, y: 8 }, true)).toBe(0);
  expect(await positionOf(memory)).toEqual({ x: 5, y: 6, pinned: true });
  expect((await run('get_graph_changes', { changed_positions: [memory.id] })).positions).toEqual([
    { id: memory.id, x: 5, y: 6, pinned: true },
  ]);
});

test.each(['text', 7, { x: 'far', y: 0, pinned: false }, { x: 1e300, y: 0, pinned: false }])(
  'a position that makes no sense reads as none: %j',
  async (place) => {
    const { add, loci, positionOf } = openGraph();
    const memory = await add('a');
    putRecords(loci.store, [
      { kind: 'position', id: memory.id, cells: { place: [nextStamp(loci.store), place] } },
    ]);
    expect(await positionOf(memory)).toBeNull();
  },
);

test('a node says whether its memory is private, and which colleague wrote it', async () => {
  const { add, run, loci, home } = openGraph();
  await add('shared');
  await add('mine', { private: true });
  await openCore({ home, variables: { LOCI_AUTHOR: 'Colleague' } }).add('theirs');
  savePeople(loci.store.db, { here: readPeople(loci.store.db).here.filter((name) => name !== 'Colleague') });
  const { nodes } = await run('get_graph', {});
  expect(nodes.map((node) => [node.title, node.private, node.author])).toEqual([
    ['shared', undefined, undefined],
    ['mine', true, undefined],
    ['theirs', undefined, 'Colleague'],
  ]);
});

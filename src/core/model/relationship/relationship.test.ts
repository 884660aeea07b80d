import { describe, expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import { RELATIONSHIP_TYPES } from '../../../shared/relationship-types';

/** Builds a graph from edges such as `a CAUSES b`. Each memory's content is its name. */
async function graphOf(...edges: string[]) {
  const core = openCore();
  const id = async (name, fields = {}) => (await core.add(name, fields)).id;
  const link = async (edge, fields = {}) => {
    const [from, type, to] = edge.split(' ');
    return core.run('create_relationship', {
      from_memory_id: await id(from),
      to_memory_id: await id(to),
      relationship_type: type,
      ...fields,
    });
  };
  const related = async (name, input = {}) =>
    (await core.run('get_related_memories', { memory_id: await id(name), ...input })).memories.map(
      ({ title, depth }) => title + depth,
    );
  for (const edge of edges) await link(edge);
  return { ...core, id, link, related };
}

describe('linking', () => {
  test('every known type can be made, and linking again returns the existing link', async () => {
    const { link, run } = await graphOf();
    for (const type of RELATIONSHIP_TYPES) await link(`a ${type} b`);
    expect((await run('list_relationships', {})).total).toBe(44);
    expect(await link('a depends-on b', { strength: 1 })).toMatchObject({
      created: false,
      relationship: { type: 'DEPENDS_ON', strength: 0.5, confidence: 0.8 },
    });
    expect((await link('b relates_to a')).relationship.type).toBe('RELATED_TO');
  });

  test('of opposite verdicts the last that was given stands, also the second time', async () => {
    let nowMs = Date.UTC(2026, 0);
    const { add, run } = openCore({ nowMs: () => (nowMs += 10) });
    const [fix, bug] = [await add('Raise the timeout'), await add('Uploads hang', { type: 'problem' })];
    const ends = { from_memory_id: fix.id, to_memory_id: bug.id };
    for (const type of ['SOLVES', 'INEFFECTIVE_FOR', 'SOLVES', 'INEFFECTIVE_FOR']) {
      const { created } = await run('create_relationship', { ...ends, relationship_type: type });
      const [hit] = (await run('search_memories', { query: 'uploads' })).memories;
      expect([created, !!hit.solved_by, !!hit.tried]).toEqual([true, type === 'SOLVES', type !== 'SOLVES']);
    }
  });

  test('an unknown type is refused with the nearest known ones', async () => {
    const { link } = await graphOf();
    await expect(link('a SOLVS b')).rejects.toMatchObject({
      code: 'INVALID_RELATION_TYPE',
      message: expect.stringContaining('nearest are SOLVES'),
    });
  });

  test('both ends must exist and differ', async () => {
    const { link, run, id } = await graphOf();
    await expect(link('a CAUSES a')).rejects.toThrow('itself');
    await expect(
      run('create_relationship', {
        from_memory_id: await id('Mill'),
        to_memory_id: 'Weir',
        relationship_type: 'CAUSES',
      }),
    ).rejects.toThrow('Weir');
    expect((await run('list_relationships', {})).total).toBe(0);
  });

  test('a workspace links to global but not to another workspace, and traversal stays in scope', async () => {
    const { run, id, client } = await graphOf();
    const [mill, weir, shared] = [
      await id('m', { workspace: 'mill' }),
      await id('w', { workspace: 'weir' }),
      await id('g'),
    ];
    const link = (from_memory_id, to_memory_id) =>
      run('create_relationship', { from_memory_id, to_memory_id, relationship_type: 'USED_IN' });
    await expect(link(mill, weir)).rejects.toMatchObject({ remediation: expect.stringContaining('global') });
    await link(mill, shared);
    await link(weir, shared);
    const seen = async (scope?) =>
      (await client({ workspace: 'mill' })('get_related_memories', { memory_id: mill, scope })).memories.map(
        ({ title }) => title,
      );
    expect([await seen(), await seen('all')]).toEqual([['g'], ['g', 'w']]);
  });

  test('unlinking leaves both memories, and can be undone', async () => {
    const { link, run, related } = await graphOf();
    const { relationship } = await link('a CAUSES b', { strength: 0.9 });
    const target = { relationship_id: relationship.id };
    await run('delete_relationship', target);
    expect([await related('a'), (await run('list_memories', {})).total]).toEqual([[], 2]);
    await expect(run('delete_relationship', target)).rejects.toMatchObject({ code: 'RELATION_NOT_FOUND' });
    expect(await run('restore_relationship', target)).toEqual({ relationship });
    await run('delete_relationship', target);
    expect(await link('a CAUSES b')).toMatchObject({
      created: true,
      relationship: { id: relationship.id, strength: 0.5 },
    });
  });

  test('a new type keeps the other fields', async () => {
    const { link, run } = await graphOf('a BLOCKS b');
    const { relationship } = await link('a CAUSES b', { context: 'since v2', metadata: { by: 'test' } });
    const retype = (relationship_type) =>
      run('update_relationship', { relationship_id: relationship.id, relationship_type, strength: 1 });
    await expect(retype('BLOCKS')).rejects.toMatchObject({ code: 'DUPLICATE_RELATION' });
    expect((await retype('BREAKS')).relationship).toMatchObject({
      type: 'BREAKS',
      strength: 1,
      context: { temporal: 'v2' },
      metadata: { by: 'test' },
    });
    expect((await run('get_memory_statistics', {})).relationships_by_type).toEqual({ BLOCKS: 1, BREAKS: 1 });
  });

  test('confirming and disputing move the counts and the confidence', async () => {
    const { link, run } = await graphOf();
    const { id } = (await link('a SOLVES b')).relationship;
    const judge = async (verdict) =>
      (await run('validate_relationship', { relationship_id: id, verdict })).relationship;
    expect(await judge('confirm')).toMatchObject({
      validation_count: 1,
      evidence_count: 2,
      confidence: 0.84,
      success_rate: 1,
    });
    expect(await judge('dispute')).toMatchObject({
      counter_evidence_count: 1,
      evidence_count: 3,
      confidence: 0.672,
      success_rate: 0.5,
    });
  });
});

describe('traversal', () => {
  test('reports each memory once, at its shortest distance, through cycles', async () => {
    const { related } = await graphOf('a CAUSES b', 'b CAUSES c', 'c CAUSES a', 'c SOLVES d', 'd SOLVES e');
    expect(await related('a')).toEqual(['b1', 'c1', 'd2']);
    expect(await related('a', { direction: 'outgoing', max_depth: 5 })).toEqual(['b1', 'c2', 'd3', 'e4']);
    expect(await related('a', { direction: 'incoming', max_depth: 1 })).toEqual(['c1']);
    expect(await related('c', { relationship_types: ['solves'] })).toEqual(['d1', 'e2']);
  });

  test('skips the trash, and a relationship that has ended unless asked', async () => {
    const { related, link, run, id } = await graphOf('a CAUSES b', 'b CAUSES c');
    await link('a CAUSES old', { valid_until: '2020-01-01' });
    await run('delete_memory', { memory_id: await id('b') });
    expect([await related('a'), await related('a', { include_ended: true })]).toEqual([[], ['old1']]);
  });

  test("a hub's graph stops at max_nodes", async () => {
    const { run, id } = await graphOf(
      ...Array.from({ length: 30 }, (_, index) => `hub PARENT_OF n${index}`),
      'n0 FOLLOWS n1',
    );
    const [hub, n0] = [await id('hub'), await id('n0')];
    const graph = await run('get_memory_graph', { memory_id: hub, max_nodes: 10 });
    expect(graph).toMatchObject({
      root_memory_id: hub,
      total_nodes: 10,
      max_depth_reached: 1,
      truncated: true,
    });
    expect([graph.nodes[hub]!.relationships.length, graph.nodes[n0]!.relationships.length]).toEqual([9, 2]);
  });

  test('finds the shortest path, or says that there is none', async () => {
    const { run, id } = await graphOf('a CAUSES b', 'b CAUSES c', 'c CAUSES d', 'a CAUSES x', 'd BLOCKS x');
    const path = async (from, to, input = {}) =>
      (
        await run('find_path', { from_memory_id: await id(from), to_memory_id: await id(to), ...input })
      ).memories
        .map(({ title }) => title)
        .join('');
    expect([
      await path('a', 'd'),
      await path('a', 'd', { direction: 'outgoing' }),
      await path('a', 'a'),
      await path('a', 'alone'),
    ]).toEqual(['axd', 'abcd', 'a', '']);
  });
});

test('searching by context: values of a filter are alternatives, and filters combine', async () => {
  const { link, run } = await graphOf('plain CAUSES z');
  await link('one IMPLEMENTS z', { context: 'partially implements auth module, only works in production' });
  await link('two IMPLEMENTS z', {
    context: 'fully supports billing, verified by QA since v2.1.0',
    metadata: { ticket: 'MILL-7' },
  });
  const found = async (filters) =>
    (await run('search_relationships_by_context', filters)).relationships
      .map(({ from }) => from.title)
      .sort();
  expect(await found({ components: ['AUTH'] })).toEqual(['one']);
  expect(await found({ components: ['auth', 'billing'] })).toEqual(['one', 'two']);
  expect(await found({ components: ['auth', 'billing'], scope: 'full' })).toEqual(['two']);
  expect(await found({ has_evidence: false })).toEqual(['one', 'plain']);
  expect(await found({ conditions: ['prod'], has_evidence: true })).toEqual([]);
  expect(await found({ temporal: 'v2', metadata: 'mill-7', evidence: ['qa'] })).toEqual(['two']);
});

test('recent activity lists a problem until something solves it', async () => {
  const { run, id } = await graphOf();
  const problem = await id('Pots crack', { type: 'problem' });
  expect(await run('get_recent_activity', {})).toMatchObject({
    memories_by_type: { problem: 1 },
    unsolved_problems: [{ id: problem }],
  });
  await run('create_relationship', {
    from_memory_id: await id('Cool slowly'),
    to_memory_id: problem,
    relationship_type: 'SOLVES',
  });
  expect(await run('get_recent_activity', {})).toMatchObject({ total: 2, unsolved_problems: [] });
});

import { describe, expect, test } from 'vitest';
import { writeFile } from '../../../../test/laws/support';
import { manualClock } from '../../../../test/support/clock';
import { openCore } from '../../../../test/support/core';

function openWithClock() {
  const { nowMs, passDays } = manualClock();
  const core = openCore({ nowMs });
  const queue = async (name) =>
    (await core.run('review_memories', { queue: name })).memories.map(({ title }) => title);
  return { ...core, passDays, queue };
}

describe('decay', () => {
  test('an unused memory comes due, then fades, and is still found', async () => {
    const { run, add, passDays, queue } = openWithClock();
    await add('The kiln cools overnight');
    await add('Pinned rule', { pinned: true });
    expect([await queue('due'), await queue('fading')]).toEqual([[], []]);
    passDays(14);
    expect([await queue('due'), await queue('fading')]).toEqual([['The kiln cools overnight'], []]);
    passDays(400);
    expect([await queue('due'), await queue('fading')]).toEqual([[], ['The kiln cools overnight']]);
    expect((await run('recall_memories', { query: 'kiln' })).memories).toHaveLength(1);
  });

  test('the chosen model decides what fades', async () => {
    const { run, add, passDays, queue } = openWithClock();
    await add('Glaze recipe');
    passDays(30);
    expect(await queue('fading')).toEqual([]);
    await run('set_review_settings', { decay_model: 'exponential' });
    expect(await queue('fading')).toEqual(['Glaze recipe']);
  });

  test('promotion is proposed only on evidence of use', async () => {
    const { run, add, passDays, queue } = openWithClock();
    await add('Never used');
    const [often, again] = [await add('Used often'), await add('Used on a later day')];
    for (let use = 0; use < 4; use++) await run('get_memory', { memory_id: often.id });
    expect(await queue('promotable')).toEqual(['Used often']);
    passDays(20);
    await run('touch_memory', { memory_id: again.id });
    expect(await queue('promotable')).toEqual(['Used on a later day']);
  });

  test('being listed is no use; a touch is, and a boost stops at 2', async () => {
    const { run, add, passDays } = openWithClock();
    const { id } = await add('Wedge the clay', { strength: 1.95 });
    await run('recall_memories', { query: 'clay' });
    passDays(3);
    const touched = await run('touch_memory', { memory_id: id, boost_strength: true });
    expect(touched).toMatchObject({ use_count: 2, strength: 2 });
    expect(touched.old_score).toBeCloseTo(0.7579 * 1.95, 3);
    expect(touched.new_score).toBeCloseTo(3 ** 0.6 * 2, 3);
  });

  test('use in another domain counts a review and adds strength', async () => {
    const { run, add } = openWithClock();
    const [far, near, bare] = [
      await add('a', { tags: ['pottery'] }),
      await add('b', { tags: ['Baking'] }),
      await add('c'),
    ];
    const { results, not_found } = await run('observe_memory_usage', {
      memory_ids: [far.id, near.id, bare.id, 'gone'],
      context_tags: ['baking'],
    });
    expect(
      results.map(({ strength, review_count, cross_domain_count }) => [
        strength,
        review_count,
        cross_domain_count,
      ]),
    ).toEqual([
      [1.05, 1, 1],
      [1, 1, 0],
      [1, 1, 0],
    ]);
    expect(not_found).toEqual(['gone']);
  });
});

describe('merging', () => {
  async function twoWithALink() {
    const core = openWithClock();
    const older = await core.add('Fire to cone 6.\n\nVent the room.', { tags: ['kiln'], importance: 0.9 });
    core.passDays(1);
    const newer = await core.add('Fire to  cone 6.\n\nCool slowly.', { tags: ['glaze'], status: 'promoted' });
    const problem = await core.add('Pots crack', { type: 'problem' });
    await core.run('create_relationship', {
      from_memory_id: older.id,
      to_memory_id: problem.id,
      relationship_type: 'SOLVES',
      context: 'verified by test tiles',
    });
    const linksOf = async ({ id }) =>
      (await core.run('get_memory', { memory_id: id })).links.map(({ relationship, memory }) => [
        relationship.type,
        memory.id,
      ]);
    return { ...core, older, newer, problem, linksOf };
  }

  test('the merged memory keeps every distinct paragraph, links to its sources and takes over their links', async () => {
    const { run, older, newer, problem, linksOf } = await twoWithALink();
    const { memory } = await run('merge_memories', { memory_ids: [older.id, newer.id] });
    expect(memory).toMatchObject({
      content: 'Fire to  cone 6.\n\nCool slowly.\n\nVent the room.',
      tags: ['glaze', 'kiln'],
      importance: 0.9,
      status: 'promoted',
    });
    expect(await linksOf(memory)).toEqual([
      ['CONSOLIDATED_FROM', newer.id],
      ['SOLVES', problem.id],
      ['CONSOLIDATED_FROM', older.id],
    ]);
    const { links } = await run('get_memory', { memory_id: problem.id });
    expect(links.map(({ memory: other, relationship }) => [other.id, relationship.context.evidence])).toEqual(
      [[memory.id, ['test tiles']]],
    );
    expect((await run('get_memory', { memory_id: older.id })).memory).toMatchObject({
      status: 'archived',
      content: older.content,
    });
  });

  test('undoing brings back the sources as they were', async () => {
    const { run, older, newer, problem, linksOf } = await twoWithALink();
    const { memory } = await run('merge_memories', { memory_ids: [older.id, newer.id] });
    await run('undo_merge', { memory_id: memory.id });
    expect(await linksOf(problem)).toEqual([['SOLVES', older.id]]);
    const { memories } = await run('list_memories', { sort: 'created_at', order: 'asc' });
    expect(memories.map(({ id, status }) => [id, status])).toEqual([
      [older.id, 'active'],
      [newer.id, 'promoted'],
      [problem.id, 'active'],
    ]);
  });

  test('a context that was given as a structure survives a merge and a new type', async () => {
    const { run, add } = openWithClock();
    const [a, b, other] = [await add('a'), await add('b'), await add('c')];
    const context = { text: 'see the log', conditions: ['frost'] };
    const ends = { from_memory_id: a.id, to_memory_id: other.id, relationship_type: 'CAUSES' };
    const { id } = (await run('create_relationship', { ...ends, context: JSON.stringify(context) }))
      .relationship;
    await run('update_relationship', { relationship_id: id, relationship_type: 'TRIGGERS' });
    await run('merge_memories', { memory_ids: [a.id, b.id] });
    const { links } = await run('get_memory', { memory_id: other.id });
    expect(links).toMatchObject([{ relationship: { type: 'TRIGGERS', context } }]);
  });

  test('a merged entity is the one that its name means', async () => {
    const { run, passDays } = openWithClock();
    const create = async (name, observation) =>
      (
        await run('create_entities', {
          entities: [{ name, entityType: 'tool', observations: [observation] }],
        })
      ).memory_ids[0];
    const older = await create('kiln', 'Burns wood');
    passDays(1);
    await run('merge_memories', { memory_ids: [older, await create('Kiln', 'Is brick')] });
    await run('add_observations', { observations: [{ entityName: 'Kiln', contents: ['Is hot'] }] });
    const { entities, relations } = await run('read_entities', {});
    expect(entities.map(({ name, observations }) => [name, observations])).toEqual([
      ['kiln', ['Burns wood']],
      ['Kiln', ['Is brick', 'Burns wood', 'Is hot']],
    ]);
    expect(relations).toEqual([{ from: 'Kiln', to: 'kiln', relationType: 'CONSOLIDATED_FROM' }]);
  });

  test('memories of different scopes are not merged', async () => {
    const { run, add } = openWithClock();
    const ids = [(await add('a', { workspace: 'mill' })).id, (await add('a')).id];
    await expect(run('merge_memories', { memory_ids: ids })).rejects.toThrow('different scopes');
  });
});

describe('the briefing', () => {
  test('sorts what is current in this workspace into sections', async () => {
    const { run, add, client } = openWithClock();
    await add('Always ask before firing', { pinned: true });
    await add('Prefers metric units', { type: 'preference' });
    await add('Shelf warps', { type: 'problem', workspace: 'studio' });
    await add('Other project', { workspace: 'mill', pinned: true });
    await add('Put away', { status: 'archived', importance: 1 });
    const [old, current] = [await add('Cone 5', { importance: 1 }), await add('Cone 6')];
    await run('create_relationship', {
      from_memory_id: current.id,
      to_memory_id: old.id,
      relationship_type: 'SUPERSEDES',
    });

    const { memories } = await client({ workspace: 'studio' })('get_briefing', {});
    expect(memories.map(({ section, title }) => [section, title])).toEqual([
      ['Rules and preferences', 'Always ask before firing'],
      ['Rules and preferences', 'Prefers metric units'],
      ['Where work stopped', 'Cone 6'],
      ['Open', 'Shelf warps'],
    ]);
  });

  test('says which day “tomorrow” was, once it has passed', async () => {
    const { run, add, passDays } = openWithClock();
    await add('Send the VAT return tomorrow', { type: 'task' });
    await add('Dentist next Tuesday');
    passDays(30);
    expect((await run('get_briefing', {})).text).toMatch(
      /\d{4}-03-\d\d: Dentist[^]*\d{4}-03-0\d: Send the VAT/,
    );
  });

  test('names the project of a rule where there is none, and the id of a rule that is cut', async () => {
    const { client } = openWithClock();
    const ferry = client({ workspace: 'example.com/acme/ferry' });
    await ferry('store_memory', { content: 'Never push to main' });
    const { memory } = await ferry('store_memory', { content: 'Tag it. '.repeat(50), type: 'directive' });
    expect((await client()('get_briefing', {})).text).toContain('- [ferry] Never push to main\n');
    const { text } = await ferry('get_briefing', {});
    expect(text).toContain('- Never push to main\n');
    expect(text).toContain(`… (${memory.id})`);
  });

  test('does not take an import for where work stopped', async () => {
    const { run, add, client } = openWithClock();
    await add('Cone 6');
    await run('import_memories', { path: writeFile('notes.jsonl', '{"content":"Shelves are oak"}\n') });
    const { memories } = await client()('get_briefing', {});
    expect(memories.map(({ section, title }) => [section, title])).toEqual([
      ['Where work stopped', 'Cone 6'],
      ['Also known', 'Shelves are oak'],
    ]);
  });

  test.each([200, 600, 1500])(
    'stays within %i tokens, and what is pinned comes first',
    async (max_tokens) => {
      const { run, add } = openWithClock();
      await add('The one rule', { pinned: true });
      for (let index = 0; index < 60; index++)
        await add(`Note ${index}: ${'窑 glaze '.repeat(30)}`, { importance: index / 60 });
      const { text, memories, estimated_tokens } = await run('get_briefing', { max_tokens });
      expect(estimated_tokens).toBeLessThanOrEqual(max_tokens);
      expect(text.length / 3).toBeLessThan(max_tokens);
      expect(memories[0]!.title).toBe('The one rule');
    },
  );
});

test('one Keep does not make a memory well used', async () => {
  const clock = manualClock();
  const { run, add } = openCore(clock);
  const { id } = await add('Kiln');
  clock.passDays(10);
  await run('observe_memory_usage', { memory_ids: [id] });
  expect((await run('review_memories', {})).totals.promotable).toBe(0);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import { tempFolder } from '../../../../test/support/home';

function start(options = {}) {
  const core = openCore(options);
  const { run } = core;
  const next = async () => {
    const { undo, redo } = await run('get_undo_steps', {});
    return [undo?.label, redo?.label];
  };
  const get = async (memory_id: string) =>
    (await run('get_memory', { memory_id, include_trashed: true, count_use: false })).memory;
  const shown = async () => {
    const { memories } = await run('read_memories', { scope: 'all' });
    const { relationships } = await run('list_relationships', { scope: 'all' });
    return [
      memories
        .map(({ title, content, tags, pinned, workspace }) =>
          JSON.stringify([title, content, tags, pinned, workspace]),
        )
        .sort(),
      relationships.map(({ id, type, strength }) => `${id} ${type} ${strength}`).sort(),
    ];
  };
  return { ...core, next, get, shown };
}

test('each step is undone and redone in order, twice over and across a restart, under a label that names it', async () => {
  const { run, add, shown, next, home } = start();
  const states = [await shown()];
  const labels: unknown[] = [];
  async function step<Result>(work: Promise<Result>) {
    const result = await work;
    states.push(await shown());
    labels.push((await next())[0]);
    return result;
  }
  const { id: memory_id } = await step(add('Kiln', { tags: ['clay', 'fire'] }));
  const loom = await step(add('Loom'));
  await step(run('update_memory', { memory_id, append: 'is hot' }));
  await step(run('update_memory', { memory_id, remove_tags: ['clay'] }));
  const { relationship } = await step(
    run('create_relationship', {
      from_memory_id: memory_id,
      to_memory_id: loom.id,
      relationship_type: 'SOLVES',
    }),
  );
  await step(run('update_relationship', { relationship_id: relationship.id, strength: 0.9 }));
  await step(run('change_memories', { memory_ids: [memory_id], workspace: 'mill' }));
  await step(run('change_memories', { memory_ids: [memory_id, loom.id], trashed: true }));
  expect(labels).toEqual([
    'adding “Kiln”',
    'adding “Loom”',
    'the edit of “Kiln”',
    'changing the tags of “Kiln”',
    'adding a link',
    'the edit of a link',
    'moving “Kiln”',
    'moving 2 memories to the trash',
  ]);

  for (const core of [start({ home }), start({ home })]) {
    for (const [at, label] of [...labels.entries()].reverse()) {
      expect((await core.run('undo', {})).label).toBe(label);
      expect(await shown()).toEqual(states[at]);
    }
    await expect(core.run('undo', {})).rejects.toThrow('nothing to undo');
    for (const [at, label] of labels.entries()) {
      expect((await core.run('redo', {})).label).toBe(label);
      expect(await shown()).toEqual(states[at + 1]);
    }
    expect((await next())[1]).toBeUndefined();
  }
});

test("a new action ends what can be redone, and a client's edits are no steps of the window", async () => {
  const { run, add, next, client } = start();
  await add('Kiln');
  await run('undo', {});
  await client()('store_memory', { content: 'By Claude' });
  expect(await next()).toEqual([undefined, 'adding “Kiln”']);
  await add('Loom');
  expect(await next()).toEqual(['adding “Loom”', undefined]);
});

test('an undo that would show a private memory again says so', async () => {
  const { run, add, next } = start();
  const memory_ids = [(await add('Kiln', { workspace: 'mill' })).id];
  await run('change_memories', { memory_ids, private: true });
  expect((await next())[0]).toBe('making “Kiln” private');
  await run('change_memories', { memory_ids, private: false });
  expect((await next())[0]).toBe('making “Kiln” no longer private');
});

test('a burst of typing is one step', async () => {
  const { run, add, get } = start();
  const { id: memory_id, revision } = await add('Kiln');
  let base_revision = revision;
  for (const content of ['Kiln i', 'Kiln is', 'Kiln is hot'])
    base_revision = (await run('save_draft', { memory_id, base_revision, content })).written_revision;
  await run('undo', {});
  expect(await get(memory_id)).toMatchObject({ content: 'Kiln', trashed_at: null });
  await run('redo', {});
  expect((await get(memory_id)).content).toBe('Kiln is hot');
});

test('a drag is a step, and the import before it is the next', async () => {
  const { run, next, shown } = start();
  const path = join(tempFolder(), 'notes.jsonl');
  writeFileSync(path, '{"id":"a","content":"Kiln"}\n{"id":"b","content":"Loom"}\n');
  await run('import_memories', { path });
  const imported = await shown();
  await run('save_positions', { positions: [{ id: 'a', x: 1, y: 1, pinned: false }], automatic: true });
  await run('save_positions', { positions: [{ id: 'a', x: 50, y: 50, pinned: true }] });
  expect(await run('undo', {})).toMatchObject({
    label: 'moving “Kiln” on the map',
    memories: { trashed: 0 },
  });
  expect((await run('get_graph', {})).nodes.find(({ id }) => id === 'a')?.position).toEqual({
    x: 1,
    y: 1,
    pinned: false,
  });
  expect((await run('get_undo_steps', {})).undo).toMatchObject({ label: 'the import', records: 2 });
  for (let round = 0; round < 2; round++) {
    expect((await run('undo', {})).memories.trashed).toBe(2);
    expect(await next()).toEqual([undefined, 'the import']);
    await run('redo', {});
    expect(await shown()).toEqual(imported);
  }
});

test('an erasure says that it cannot be undone, and takes no other step in its place', async () => {
  const { run, add, get, next } = start();
  const [kiln, loom] = [await add('Kiln'), await add('Loom')];
  await run('delete_memory', { memory_id: loom.id });
  await run('erase_memories', { empty_trash: true });
  await expect(run('undo', {})).rejects.toThrow('Deleting permanently cannot be undone');
  expect((await get(kiln.id)).trashed_at).toBeNull();
  expect((await next())[0]).toBe('adding “Kiln”');
});

test('a rewind keeps a memory that the person pinned and tagged, and can be undone', async () => {
  const { run, client, get } = start();
  const claude = client();
  const [kept, dropped] = [
    await claude('store_memory', { content: 'Kiln' }),
    await claude('store_memory', { content: 'Loom' }),
  ].map(({ memory }) => memory.id);
  await run('change_memories', { memory_ids: [kept], pinned: true, add_tags: ['mine'] });
  expect((await run('rewind', { client: 'claude', since: '2000-01-01' })).memories).toMatchObject({
    trashed: 1,
    kept: 1,
  });
  expect(await get(kept)).toMatchObject({ trashed_at: null, pinned: true, tags: ['mine'] });
  expect((await run('undo', {})).label).toBe('the rewind');
  expect((await get(dropped)).trashed_at).toBeNull();
});

describe('a merge', () => {
  async function twins() {
    const core = start();
    const older = await core.add('Fire the kiln slowly\n\nIt cracks otherwise', {
      type: 'decision',
      summary: 'Slow firing',
      meta: { a: 1 },
    });
    const newer = await core.add('Fire the kiln slowly\n\nKeep the door shut');
    return { ...core, older, newer, memory_ids: [older.id, newer.id] };
  }

  test.each([
    ['an added line', { append: 'Wear gloves' }],
    ['a line that the dialog changed too', { content: 'Fire the kiln in gloves\n\nIt cracks otherwise' }],
  ])('holds %s that was written while its dialog was open, and the fields of both', async (_what, change) => {
    const { run, older, memory_ids } = await twins();
    const { content, revisions } = await run('preview_merge', { memory_ids });
    await run('update_memory', { memory_id: older.id, ...change });
    const { memory } = await run('merge_memories', {
      memory_ids,
      revisions,
      content: content.replace('slowly', 'gently'),
    });
    for (const words of ['gloves', 'gently', 'door shut', 'cracks']) expect(memory.content).toContain(words);
    expect(memory).toMatchObject({ type: 'decision', summary: 'Slow firing', meta: { a: 1 } });
  });

  test.each(['undo', 'undo_merge'] as const)(
    'that was added to stays when %s takes it back, which says so',
    async (name) => {
      const { run, client, get, older, memory_ids } = await twins();
      const { id: memory_id } = (await run('merge_memories', { memory_ids })).memory;
      await client()('update_memory', { memory_id, append: 'Added later' });
      expect(await run(name, { memory_id })).toMatchObject(
        name === 'undo' ? { memories: { kept: 1 } } : { kept: true },
      );
      expect((await get(memory_id)).trashed_at).toBeNull();
      expect((await get(older.id)).status).toBe('active');
    },
  );
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import { DAY_MS } from '../../../shared/time';
import { regroup } from './groups';

const START_MS = Date.parse('2025-01-01T00:00:00.000Z');
const TODAY = 60;
const dayOf = (day: number): string => new Date(START_MS + day * DAY_MS).toISOString();

const maybe = <Value>(values: fc.Arbitrary<Value>) => fc.option(values, { nil: undefined, freq: 2 });
const type = fc.constantFrom('general', 'task', 'problem');
const tags = fc.subarray(['clay', 'clay/red', 'clay/red/dark', 'clay-pit', 'wool']);
const workspace = fc.constantFrom('kiln', 'loom');
const day = fc.integer({ min: 0, max: TODAY }).map(dayOf);

async function openWith(lines: readonly object[]) {
  const core = openCore({ nowMs: () => START_MS + TODAY * DAY_MS });
  const path = join(core.home, 'memories.jsonl');
  writeFileSync(path, lines.map((line) => JSON.stringify(line)).join('\n'));
  await core.run('import_memories', { path });
  return core;
}

test('after edits, moves and deletions, a search by filter and the counts agree with reading every memory', async () => {
  const line = fc.record({
    type,
    tags,
    workspace: maybe(workspace),
    importance: fc.constantFrom(0.2, 0.5, 0.9),
    pinned: fc.boolean(),
    done: fc.boolean(),
    created_at: day,
    updated_at: maybe(day),
  });
  const lines = fc.sample(line, { seed: 1, numRuns: 150 });
  const { loci, run } = await openWith(
    lines.map((each, at) => ({ ...each, id: `m${at}`, content: `Note ${at}` })),
  );
  const changes = [
    { type: 'task' },
    { done: true },
    { status: 'archived' },
    { workspace: 'loom' },
    { tags: ['wool'] },
    { content: 'Never again' },
  ] as const;
  for (let at = 0; at < 30; at++)
    await run('update_memory', { memory_id: `m${at}`, ...changes[at % changes.length] });
  for (let at = 25; at < 40; at++) await run('delete_memory', { memory_id: `m${at}` });
  await run('restore_memory', { memory_id: 'm26' });
  await run('erase_memories', { memory_ids: ['m27', 'm35'] });

  const filters = fc.record({
    workspace: maybe(workspace),
    memory_types: maybe(fc.array(type, { maxLength: 2 })),
    tags: maybe(tags),
    done: maybe(fc.boolean()),
    min_importance: maybe(fc.constant(0.5)),
    created_after: maybe(fc.constant(dayOf(10))),
    created_before: maybe(fc.constant(dayOf(40))),
    offset: fc.constantFrom(0, 3),
  });
  for (const filter of fc.sample(filters, { seed: 2, numRuns: 200 })) {
    const found = await run('search_memories', { ...filter, limit: 5 });
    const listed = await run('list_memories', { ...filter, sort: 'updated_at', order: 'desc', limit: 5 });
    expect(
      found.memories.map(({ id }) => id),
      JSON.stringify(filter),
    ).toEqual(listed.memories.map(({ id }) => id));
  }
  for (const scope of [{}, { workspace: 'kiln' }, { scope: 'global' }] as const) {
    const { total } = await run('list_memories', { ...scope, updated_after: dayOf(TODAY - 20) });
    expect(total).toBeGreaterThan(0);
    expect(await run('get_recent_activity', { ...scope, days: 20 })).toMatchObject({ total });
  }

  const { db } = loci.store;
  const groups = () => [db.all('SELECT * FROM memory_groups'), db.column('SELECT group_id FROM memories')];
  const kept = groups();
  regroup(db);
  expect(groups()).toEqual(kept);
});

test('an old rule still leads the briefing behind thousands of memories that have its first word', async () => {
  const { run } = await openWith([
    { content: 'Never fire the kiln on Sundays', created_at: dayOf(0) },
    ...Array.from({ length: 5_001 }, (_, at) => ({
      content: `Pot ${at} was never glazed`,
      created_at: dayOf(TODAY),
    })),
  ]);
  const { memories } = await run('get_briefing', {});
  expect(memories[0]).toMatchObject({
    title: 'Never fire the kiln on Sundays',
    section: 'Rules and preferences',
  });
  expect(await run('get_recent_activity', {})).toMatchObject({ total: 5_001 });
});

test('no group names a workspace once its last memory is gone', async () => {
  const { loci, run, add } = openCore();
  const { id } = await add('Glaze recipe', { workspace: 'kiln' });
  const named = () => loci.store.db.column('SELECT workspace FROM memory_groups');
  expect(named()).toHaveLength(1);
  await run('delete_memory', { memory_id: id });
  expect(named()).toEqual([]);
});

import { describe, expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import { flushWrites } from '../../platform/deferred-writes';

const TEXT = 'Deploy on Fridays\nUse the blue cluster\nAsk before a rollback';
const LONG = `${TEXT}\n${'More about deploys. '.repeat(30)}`;

async function start(content = TEXT, fields = {}) {
  const core = openCore();
  const { id } = await core.add(content, fields);
  const edit = (change: object, by = core.run) => by('update_memory', { memory_id: id, ...change });
  const get = async () => (await core.run('get_memory', { memory_id: id })).memory;
  return { ...core, id, edit, get, claude: core.client() };
}

describe.each([TEXT, LONG])('a rewrite keeps the line that the person changed since', (text) => {
  test.each([
    ['get_briefing', {}],
    ['get_recent_activity', {}],
    ['recall_memories', { query: 'deploy' }],
    ['search_memories', { query: 'deploy' }],
    ['list_memories', {}],
    ['read_memories', {}],
    ['get_memory', undefined],
    ['get_memory_history', undefined],
  ] as const)(`%s showed ${text.length} characters`, async (name, input) => {
    const { id, edit, get, claude } = await start(text);
    await claude(name, input ?? { memory_id: id });
    await edit({ content: text.replace('Fridays', 'Mondays') });
    await edit({ content: text.replace('Ask before', 'Announce') }, claude);
    expect((await get()).content).toBe(text.replace('Fridays', 'Mondays').replace('Ask before', 'Announce'));
  });
});

test('a memory that is seen beside another counts as read', async () => {
  const { id, add, run, edit, get, claude } = await start();
  const problem = await add('Outage', { type: 'problem' });
  await run('create_relationship', {
    from_memory_id: id,
    to_memory_id: problem.id,
    relationship_type: 'SOLVES',
  });
  await claude('get_related_memories', { memory_id: problem.id });
  await edit({ append: 'By the person' });
  await edit({ content: TEXT.replace('blue', 'green') }, claude);
  expect((await get()).content).toBe(`${TEXT.replace('blue', 'green')}\nBy the person`);
});

test.each([
  ['a snippet', 'recall_memories', () => ({ query: 'deploy' })],
  ['a later page', 'get_memory', (memory_id: string) => ({ memory_id, partial: true })],
] as const)('%s of the new text does not pass for a read of all of it', async (_what, name, input) => {
  const { id, edit, get, claude } = await start(LONG);
  await claude('get_memory', { memory_id: id });
  await edit({ append: 'By the person' });
  await claude(name, input(id));
  await edit({ content: LONG.replace('blue', 'green') }, claude);
  expect((await get()).content).toMatch(/green[^]*By the person$/);
});

test('a client that has read the edit can take it out', async () => {
  const { id, edit, get, claude } = await start();
  await claude('get_memory', { memory_id: id });
  await edit({ append: 'By the person' });
  await claude('get_memory', { memory_id: id });
  await edit({ content: TEXT }, claude);
  expect((await get()).content).toBe(TEXT);
});

test('a read by another process of the client counts, and one by another client does not', async () => {
  const { id, home, edit, get, client } = await start();
  const hook = openCore({ home });
  await hook.client()('get_briefing', {});
  await hook.loci.close();
  await edit({ append: 'By the person' });
  await edit({ content: TEXT.replace('blue', 'green') }, client());
  expect((await get()).content).toMatch(/green[^]*By the person$/);
  await client({ client: 'script' })('update_memory', { memory_id: id, content: 'Replaced' });
  expect((await get()).content).toBe('Replaced');
});

test.each([
  ['keeps it once', 'A1\nA2', 'A1\nA2'],
  ['changes it', 'A1 changed\nA2', 'A1 changed\nA2'],
  ['drops it', 'A2', 'A2'],
])('a rewrite after its own appends %s, with or without an edit in between', async (_what, sent, kept) => {
  for (const day of ['Fridays', 'Mondays']) {
    const { id, edit, get, claude } = await start();
    await claude('get_memory', { memory_id: id });
    await edit({ content: TEXT.replace('Fridays', day) });
    for (const append of ['A1', 'A2']) await edit({ append }, claude);
    await edit({ content: `${TEXT.replace('blue', 'green')}\n${sent}` }, claude);
    await edit({ content: `${TEXT.replace('blue', 'red')}\n${sent}` }, claude);
    expect(await get()).toMatchObject({
      content: `${TEXT.replace('Fridays', day).replace('blue', 'red')}\n${kept}`,
      conflicted: false,
    });
  }
});

test("a client's fields keep what the person added, removed and changed since its read", async () => {
  const fields = { tags: ['ops', 'old', 'stale'], meta: { a: 1, b: 2 }, importance: 0.5, entities: ['Ann'] };
  const { id, edit, get, claude } = await start(TEXT, fields);
  await claude('get_memory', { memory_id: id });
  await edit({
    add_tags: ['mine'],
    remove_tags: ['old'],
    meta: { a: 9, b: 2, c: 3 },
    importance: 0.9,
    entities: ['Ann', 'Bo'],
  });
  for (const added of [['new'], ['new', 'newer']]) {
    await edit(
      { ...fields, tags: ['ops', 'old', ...added], meta: { a: 1, b: null, d: 4 }, entities: ['Cy'] },
      claude,
    );
    expect(await get()).toMatchObject({
      tags: ['ops', ...added, 'mine'],
      importance: 0.9,
      entities: ['Cy', 'Bo'],
    });
    expect((await get()).meta).toEqual({ a: 9, c: 3, d: 4 });
  }
});

test('a client that was not shown a field drops nothing that came after its read', async () => {
  const { edit, get, claude } = await start();
  await claude('get_briefing', {});
  await edit({ add_tags: ['mine'], meta: { mine: true } });
  await edit({ tags: ['new'], meta: { new: true } }, claude);
  expect(await get()).toMatchObject({ tags: ['new', 'mine'], meta: { new: true, mine: true } });
});

test('an erasure takes what was noted of a read', async () => {
  const { id, run, loci, claude } = await start(TEXT, { tags: ['swordfish'] });
  await claude('get_memory', { memory_id: id });
  flushWrites(loci.store);
  expect(loci.store.db.column('SELECT read FROM reads').join()).toContain('swordfish');
  await claude('get_memory', { memory_id: id });
  await run('erase_memories', { memory_ids: [id] });
  flushWrites(loci.store);
  expect(loci.store.db.column('SELECT read FROM reads')).toEqual([]);
});

test('a client’s edit during the person’s typing drops nothing that waits to be written', async () => {
  const { edit, claude, add, run } = await start();
  await edit({ content: `${TEXT}\nStill typing`, typing: true });
  const other = await add('Another');
  await claude('record_call', {
    tool_name: 'get_briefing',
    effect: 'reads',
    duration_ms: 1,
    arguments: {},
    memories: [],
    outcome: 'success',
  });
  await claude('update_memory', { memory_id: other.id, append: 'More' });
  expect((await run('list_activity', {})).calls).toMatchObject([{ tool_name: 'get_briefing' }]);
});

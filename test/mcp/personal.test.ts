import { expect, test } from 'vitest';
import { openCore } from '../support/core';
import { runCli, runJson, startHelper } from '../support/processes';

const MILL = 'github.com/acme/mill';
const THERAPY = 'My therapy sessions are on Tuesdays';
const titlesOf = ({ memories }) => memories.map(({ title }) => title).sort();

test('what a chat client stores without a scope is personal, and no project sees it', async () => {
  const { home, client } = openCore();
  const chat = await startHelper(home, { name: 'claude-ai' });
  const stored = await chat.call('store_memory', { content: THERAPY, type: 'directive', pinned: true });
  await chat.call('store_memory', { content: 'Code reviews are on Tuesdays', scope: 'global' });
  await (
    await startHelper(home, { args: ['--profile', 'memorygraph'] })
  ).call('store_memory', { type: 'general', title: 'Standups', content: 'Standups are on Tuesdays' });
  expect(stored.text).toMatch(/^Stored as personal\. Only the user can see it\./);
  const project = client({ workspace: MILL });
  expect(titlesOf(await project('recall_memories', { query: 'therapy Tuesdays', limit: 5 }))).toEqual([
    'Code reviews are on Tuesdays',
    'Standups',
  ]);
  const told = [
    await project('get_briefing', {}),
    await project('get_reminders', { session: 's', cue: 'prompt', about: 'When are my therapy sessions?' }),
  ];
  expect(JSON.stringify(told)).not.toContain('therapy');
  expect(titlesOf(await project('search_memories', { scope: 'personal' }))).toEqual([THERAPY]);
  expect((await chat.call('get_briefing')).text).toContain(THERAPY);
});

test('a personal memory that names a known project is offered to it', async () => {
  const { home, run, add } = openCore();
  for (const workspace of [MILL, 'github.com/acme/mill-race']) await add('Uses pnpm', { workspace });
  const chat = await startHelper(home, { name: 'claude-ai' });
  const { memory, text } = await chat.call('store_memory', {
    content: 'In Mill-Race, invoices round half up',
  });
  expect(text).toContain('update_memory with workspace "github.com/acme/mill-race"');
  const other = await chat.call('store_memory', { content: 'The mill ships in May' });
  expect((await chat.call('store_memory', { content: 'A million miles' })).offered_to).toBeUndefined();
  await run('dismiss_scope_offers', { memory_ids: [other.memory.id] });
  expect((await run('list_scope_offers', {})).for_projects).toMatchObject([
    { memory: { id: memory.id }, workspace: { name: 'mill-race' } },
  ]);
  const moved = await chat.call('update_memory', { memory_id: memory.id, workspace: 'mill-race' });
  expect(moved.memory).toMatchObject({ workspace: 'github.com/acme/mill-race', private: true });
});

test('a confined client reads and writes its scopes alone, whatever it asks for', async () => {
  const { home, add, run } = openCore();
  const [secret] = [
    await add(THERAPY, { scope: 'personal' }),
    await add('Tuesdays are global'),
    await add('Tuesdays at the weir', { workspace: 'github.com/acme/weir' }),
  ];
  const own = await add('Tuesdays at the mill', { workspace: MILL });
  await run('create_relationship', {
    from_memory_id: own.id,
    to_memory_id: secret.id,
    relationship_type: 'CAUSES',
  });
  const cursor = await startHelper(home, {
    name: 'cursor-vscode',
    env: { LOCI_WORKSPACE: MILL },
    args: ['--extended'],
  });
  await runCli(home, ['confine', 'cursor', 'project', 'global']);
  const all = await cursor.call('recall_memories', { query: 'Tuesdays', scope: 'all', limit: 9 });
  expect(titlesOf(all)).toEqual(['Tuesdays are global', 'Tuesdays at the mill']);
  const answers = await Promise.all(
    cursor.tools
      .filter(({ annotations }) => annotations?.readOnlyHint)
      .flatMap(({ name }) =>
        [own.id, secret.id].map((memory_id) =>
          cursor.call(name, { memory_id, query: 'Tuesdays sessions', scope: 'all' }),
        ),
      ),
  );
  expect(JSON.stringify(answers)).not.toMatch(/therapy|weir/);
  for (const place of [{ scope: 'personal' }, { workspace: 'weir' }])
    for (const tool of ['search_memories', 'store_memory'])
      expect((await cursor.call(tool, { content: 'Note', ...place })).error.code).toBe('FORBIDDEN');

  await runCli(home, ['confine', 'cursor', 'weir']);
  expect((await cursor.call('store_memory', { content: 'Of the mill' })).error.code).toBe('FORBIDDEN');
  expect(await runJson(home, ['confine', 'cursor', '--off'])).toEqual({ clients: [] });
  expect((await cursor.call('get_memory', { memory_id: secret.id })).isError).toBe(false);
});

test('Review offers to make personal what chat clients stored globally before authors were named', async () => {
  const { loci, run, add, client } = openCore();
  const storeGlobally = async (name: string, content: string) =>
    (await client({ client: name })('store_memory', { content, scope: 'global' })).memory.id;
  const therapy = await storeGlobally('claude-ai', THERAPY);
  await storeGlobally('claude-code', 'Code reviews are on Tuesdays');
  await add('Standups are on Tuesdays');
  // Format 1 named none.
  loci.store.db.run("UPDATE memories SET fields = json_remove(fields, '$.created_by.author')");
  await storeGlobally('claude-ai', 'Releases are on Tuesdays');
  const { memory_ids } = (await run('list_scope_offers', {})).from_chat;
  expect(memory_ids).toEqual([therapy]);
  await run('change_memories', { memory_ids, scope: 'personal' });
  expect(titlesOf(await client({ workspace: MILL })('search_memories', { query: 'Tuesdays' }))).toHaveLength(
    3,
  );
  expect((await run('list_scope_offers', {})).from_chat.memory_ids).toEqual([]);
});

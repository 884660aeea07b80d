import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom, words } from '../../bench/support/synthetic';
import { estimateTokens } from '../../src/shared/tokens';
import { openCore } from '../support/core';
import { makeRepository } from '../support/repository';

const REFUNDS = 'The Heron gateway rejects refunds above 500 euros';
const ASKED = 'Why does the Heron gateway reject refunds?';

async function openProject() {
  const core = openCore();
  const { root, workspace, git } = makeRepository({ 'src/tax.ts': 'const rate = 19;', 'src/cart.ts': '' });
  const claude = core.client({ workspace, folder: root });
  const store = async (content: string, more = {}) =>
    (await claude('store_memory', { content, ...more })).memory.id;
  const random = seededRandom(1);
  for (let made = 0; made < 30; made++) await store(words(random, 10));
  async function remind(
    about: string,
    cue: 'prompt' | 'error' | 'output' | 'file' = 'prompt',
    session: string = crypto.randomUUID(),
  ) {
    return (await claude('get_reminders', { session, cue, about })).memories.map(({ id }) => id);
  }
  return { ...core, git, root, workspace, claude, store, remind };
}

test('a conversation gets a memory once, in any process, and none that its briefing had', async () => {
  const { store, remind, claude, loci, home, workspace } = await openProject();
  await store('Never refund through the Heron gateway on Fridays', { type: 'directive' });
  await claude('brief_conversation', { client: 'codex', session: 's' });
  const id = await store(REFUNDS);
  expect(await Promise.all([remind(ASKED, 'prompt', 's'), remind(ASKED, 'prompt', 's')])).toEqual([[id], []]);
  await loci.close();
  const later = openCore({ home }).client({ workspace });
  expect((await later('get_reminders', { session: 's', cue: 'prompt', about: ASKED })).text).toBe('');
});

test('at most three come, within 600 tokens, however long they are', async () => {
  const { store, claude } = await openProject();
  for (const region of ['north', 'south', 'east', 'west', 'middle'])
    await store(`${REFUNDS}. ${Array.from({ length: 100 }, (_, at) => `${region}${at}`).join('，')}`, {
      title: region.repeat(30),
    });
  const { text, memories } = await claude('get_reminders', { session: 's', cue: 'prompt', about: ASKED });
  expect(memories.length).toBeOneOf([2, 3]);
  expect(estimateTokens(text)).toBeLessThanOrEqual(600);
});

test('nothing comes that is replaced, done, trashed or another project’s, or for small talk', async () => {
  const { store, remind, run } = await openProject();
  const old = await store(REFUNDS);
  const current = await store('The limit was lifted in May', { replaces: [old] });
  await store('Ask why the Heron gateway rejects refunds', { type: 'task', done: true });
  await store('Heron gateway refunds are rejected in tests', { workspace: 'another' });
  await run('delete_memory', { memory_id: await store('Heron gateway refunds were rejected once') });
  expect(await remind(ASKED)).toEqual([current]);
  for (const prompt of [
    'yes',
    'gateway',
    'Write a haiku about euros',
    '```\nHeron gateway rejects refunds\n```',
  ])
    expect(await remind(prompt)).toEqual([]);
});

test('an error brings its fix, and not a problem that has none or a try that failed', async () => {
  const { store, remind, run } = await openProject();
  const output =
    'Exit code 1\n> start\nError: listen EADDRINUSE: address already in use :::3017\n    at /srv/app/node_modules/net.js:12:5';
  const problem = await store('Error: listen EADDRINUSE: address already in use :::3000', { type: 'error' });
  expect(await remind(output, 'error')).toEqual([]);
  const [fix, failed] = [await store('Stop the stray watcher'), await store('Rebooting')];
  await run('create_relationship', {
    from_memory_id: fix,
    to_memory_id: problem,
    relationship_type: 'SOLVES',
  });
  await run('create_relationship', {
    from_memory_id: failed,
    to_memory_id: problem,
    relationship_type: 'INEFFECTIVE_FOR',
  });
  for (const cue of ['error', 'output'] as const) expect(await remind(output, cue)).toEqual([problem, fix]);
  expect(await remind('Error: the address is not valid', 'error')).toEqual([]);
});

test('an error that is little more than its code brings the fix for that code', async () => {
  const { store, remind } = await openProject();
  const fix = await store('ECONNRESET from the gateway goes away with keep-alive off', { type: 'fix' });
  expect(await remind('Error: read ECONNRESET\n    at TLSWrap.onStreamRead', 'error')).toEqual([fix]);
  expect(await remind('Error: write EPIPE', 'error')).toEqual([]);
});

test('a reminder names its project outside one, and says where its file has moved', async () => {
  const { store, client, claude, git } = await openProject();
  await store(`${REFUNDS}, see src/tax.ts`);
  const asked = { cue: 'prompt', about: ASKED } as const;
  expect((await client()('get_reminders', { session: 'a', ...asked })).text).toContain(' workspace="');
  git('mv', 'src/tax.ts', 'src/vat.ts');
  git('commit', '-m', 'Move');
  const { text } = await claude('get_reminders', { session: 'b', ...asked });
  expect(text).toContain('outdated="src/tax.ts has moved to src/vat.ts"');
});

test('a file brings its own notes alone', async () => {
  const { store, remind, root } = await openProject();
  const note = await store('Amounts in src/tax.ts are cents');
  await store('The tax office is in src');
  expect([
    await remind(join(root, 'src/tax.ts'), 'file'),
    await remind(join(root, 'src/cart.ts'), 'file'),
  ]).toEqual([[note], []]);
});

test('Activity shows a reminder without its prompt, and two thumbs down end it', async () => {
  const { store, remind, run } = await openProject();
  const memory_id = await store(REFUNDS);
  for (let round = 0; round < 2; round++) {
    expect(await remind(`${ASKED} Zanzibar`.toLowerCase())).toEqual([memory_id]);
    const [call] = (await run('list_activity', {})).calls;
    expect(call).toMatchObject({ tool_name: 'reminder', can_rate: true, memories: [{ id: memory_id }] });
    expect(JSON.stringify(call)).not.toContain('zanzibar');
    await run('rate_call', { call_id: call.call_id, memory_id, rating: 1 });
  }
  expect(await remind(ASKED)).toEqual([]);
});

import { expect, test } from 'vitest';
import { seededRandom, words } from '../../../../bench/support/synthetic';
import { manualClock } from '../../../../test/support/clock';
import { openCore } from '../../../../test/support/core';
import { startRemote } from '../../../../test/support/remote';
import { localDay } from '../../../shared/time';
import type { NewsSource } from '../../../shared/operations/today';

function start(options = {}) {
  const clock = manualClock(new Date().toISOString());
  const core = openCore({ ...clock, ...options });
  const list = async (by: NewsSource = 'clients') => (await core.run('list_news', { by })).news;
  return {
    ...core,
    ...clock,
    list,
    claude: core.client(),
    news: async (by?: NewsSource) => (await list(by)).map(({ change, title }) => `${change} ${title}`),
    unseen: async () => (await core.run('count_news', {})).unseen,
  };
}

test('what a client does is news until it is kept, or until the day after it was seen', async () => {
  const { run, add, claude, list, news, unseen, passDays } = start();
  const [mine, doomed] = [await add('Mine'), await add('Doomed'), await add('Untouched')];
  passDays(0.0001);
  const { id: memory_id } = (await claude('store_memory', { content: 'Kiln' })).memory;
  await claude('store_memory', { content: 'Never push', type: 'directive' });
  await claude('update_memory', { memory_id: mine.id, append: 'and more' });
  await claude('delete_memory', { memory_id: doomed.id });
  const all = await news();
  expect(all[0]).toBe('added Never push');
  expect(all.toSorted()).toEqual(['added Kiln', 'added Never push', 'changed Mine', 'trashed Doomed']);
  expect(await unseen()).toBe(4);

  const shown = await list();
  await run('mark_news', { memories: shown, as: 'seen' });
  expect([await unseen(), await news()]).toEqual([0, all]);
  await run('mark_news', { memories: shown.slice(0, 1), as: 'kept' });
  await run('mark_news', { memories: shown, as: 'seen' });
  const everything = { by: 'clients', until: '9999' } as const;
  expect(await run('mark_news', { all: everything, as: 'kept' })).toEqual({ marked: 3 });
  expect(await news()).toEqual([]);
  await run('mark_news', { all: everything, as: 'open' });
  expect(await news()).toEqual(all.slice(1));

  passDays(1);
  expect(await news()).toEqual([]);
  await claude('update_memory', { memory_id, append: 'is hot' });
  // What the person kept was the earlier text.
  await run('mark_news', { memories: shown, as: 'kept' });
  passDays(40);
  expect([await unseen(), await news()]).toEqual([1, ['changed Kiln']]);
  const [{ changesets }] = await list();
  expect(changesets.changed_others).toBe(false);
  await run('undo', { changeset_ids: changesets.ids });
  expect((await run('get_memory', { memory_id })).memory.content).toBe('Kiln');
  expect(await news()).toEqual([]);
  await claude('change_memories', { memory_ids: [memory_id, mine.id], add_tags: ['clay'] });
  expect((await list()).map((each) => each.changesets.changed_others)).toEqual([true, true]);
});

test('all that was done since the person last knew a memory is shown and dropped, as one step of undo', async () => {
  const { run, add, claude, list, news, passDays } = start();
  const { id: memory_id } = await add('Builds run on Jenkins', { workspace: 'shop' });
  const read = async () => (await run('get_memory', { memory_id })).memory;
  async function change(by, fields: object) {
    passDays(0.01);
    await by('update_memory', { memory_id, ...fields });
  }
  await change(claude, { append: 'every night' });
  await run('mark_news', { memories: await list(), as: 'kept' });
  const kept = (await read()).content;
  await change(claude, { content: 'Builds run in the attic' });
  await change(claude, { append: 'on Sundays' });
  await change(claude, { add_tags: ['ci'] });
  await run('mark_news', { memories: await list(), as: 'seen' });
  const [{ text_edits, changesets }] = await list();
  expect([text_edits, changesets.ids.length, changesets.fields]).toEqual([2, 3, ['tags']]);

  await run('undo', { changeset_ids: changesets.ids });
  for (let round = 0; round < 2; round++) {
    expect(await read()).toMatchObject({ content: kept, tags: [] });
    expect((await run('undo', {})).label).toBe('taking back a client’s change');
    expect(await read()).toMatchObject({ content: expect.stringContaining('Sundays'), tags: ['ci'] });
    await run('redo', {});
  }

  await change(claude, { private: true });
  expect(await list()).toMatchObject([
    { change: 'changed', changesets: { fields: ['scope'], changed_others: false } },
  ]);
  await run('undo', { changeset_ids: (await list())[0].changesets.ids });
  expect([(await read()).private, await news()]).toEqual([false, []]);
});

test('a client’s memory that the person has written in is not offered to be dropped whole', async () => {
  const { run, claude, list, passDays } = start();
  const { id: memory_id } = (await claude('store_memory', { content: 'Kiln' })).memory;
  for (const [by, append] of [
    [run, 'mine'],
    [claude, 'theirs'],
  ] as const) {
    passDays(0.01);
    await by('update_memory', { memory_id, append });
  }
  const [{ change, text_edits, changesets }] = await list();
  expect([change, text_edits]).toEqual(['changed', 1]);
  await run('undo', { changeset_ids: changesets.ids });
  expect((await run('get_memory', { memory_id })).memory.content).toMatch(/^Kiln\s+mine$/);
});

test('a colleague’s changes are dropped together, Mod+Z brings them back, and the view names their author', async () => {
  const remote = await startRemote();
  const [ada, ben] = ['Ada', 'Ben'].map((LOCI_AUTHOR) => openCore({ variables: { LOCI_AUTHOR } }));
  for (const { run } of [ada, ben]) {
    await run('connect_sync', { url: remote.url, team: true });
    await run('set_sync_scopes', { all: true });
  }
  const { id: memory_id } = await ada.add('Never deploy on Fridays', { workspace: 'shop' });
  const read = async () => (await ada.client()('read_memories', { memory_ids: [memory_id] })).memories[0];
  for (const { run } of [ada, ben]) await run('sync_now', {});
  await ben.run('update_memory', { memory_id, content: 'Always deploy on Fridays' });
  await ben.run('update_memory', { memory_id, add_tags: ['ops'] });
  for (const { run } of [ben, ada]) await run('sync_now', {});
  expect((await read()).updated_by.colleague).toBe('Ben');

  const [{ text_edits, changesets }] = (await ada.run('list_news', { by: 'colleagues' })).news;
  expect([text_edits, changesets.fields]).toEqual([1, ['tags']]);
  await ada.run('undo', { changeset_ids: changesets.ids });
  expect(await read()).toMatchObject({ content: 'Never deploy on Fridays', tags: [] });
  expect((await ada.run('undo', {})).label).toBe('taking back Ben’s change');
  expect((await read()).content).toBe('Always deploy on Fridays');
});

test('a colleague’s change is news when it arrives, even if the person has looked since it was made', async () => {
  const remote = await startRemote();
  const [ada, ben] = ['Ada', 'Ben'].map((LOCI_AUTHOR) => start({ variables: { LOCI_AUTHOR } }));
  for (const { run } of [ada, ben]) {
    await run('connect_sync', { url: remote.url, team: true });
    await run('set_sync_scopes', { all: true });
  }
  await ben.add('Deploy on Fridays', { workspace: 'shop', type: 'directive' });
  await ben.claude('store_memory', { content: 'The pool holds ten', workspace: 'shop' });
  expect(await ada.unseen()).toBe(0);
  ada.passDays(0.001);
  await ada.claude('store_memory', { content: 'Ours', workspace: 'shop' });
  await ada.run('mark_news', { memories: await ada.list(), as: 'seen' });
  await ben.run('sync_now', {});
  await ada.run('sync_now', {});
  expect(await ada.news('colleagues')).toEqual(['added Deploy on Fridays', 'added The pool holds ten']);
  expect([await ada.unseen(), await ada.news()]).toEqual([2, ['added Ours']]);
});

test('the agenda has what is overdue, coming and open, and nothing that is done', async () => {
  const { run, add, nowMs, passDays } = start();
  const day = (ahead: number) => localDay(nowMs() + ahead * 86_400_000);
  const [past, soon] = [day(1), day(9)];
  await add(`Renew the domain by ${past}`, { type: 'task' });
  await add(`The audit is on ${soon}`);
  await add(`The lease ends on ${day(200)}`);
  await add('Checkout is slow', { type: 'problem' });
  await add('Paint the shed', { type: 'task', done: true });
  passDays(3);
  const { dated, open } = await run('get_agenda', {});
  expect(dated.map(({ due }) => due)).toEqual([past, soon]);
  expect(open.map(({ title }) => title)).toEqual(['Checkout is slow']);
});

test('the preview is the briefing that the hook or the tool gives, with the memory behind each line', async () => {
  const { run, add, client } = start();
  const memories = [
    await add('Never push\n- to main\n## Open', { type: 'directive', scope: 'global' }),
    await add('Fix the till', { type: 'task', workspace: 'shop' }),
  ];
  const random = seededRandom(1);
  await add('Therapy on Mondays', { scope: 'personal' });
  for (let at = 0; at < 150; at++) await add(words(random, 9), { workspace: 'shop' });
  for (const year of [2001, 2002, 2003, 2004])
    await add(`The shelf holds the jars of the year ${year}`, { workspace: 'shop' });
  const claude = client({ client: 'claude-code', workspace: 'shop' });
  const preview = async (by_hook: boolean) =>
    (await run('preview_briefing', { workspace: 'shop', by_hook })).lines;
  const textOf = async (by_hook: boolean) => (await preview(by_hook)).map(({ text }) => text).join('\n');
  expect(await textOf(true)).toBe(
    (await claude('brief_conversation', { client: 'claude-code', session: 's' })).text,
  );
  expect(await textOf(false)).toBe((await claude('get_briefing', {})).text);

  const lines = (await preview(true)).filter(({ text }) => text.startsWith('- '));
  expect(lines.map(({ memory_id }) => memory_id)).toEqual(
    expect.arrayContaining(memories.map(({ id }) => id)),
  );
  for (const { text, memory_id = '' } of lines)
    expect(text).toContain((await run('get_memory', { memory_id })).memory.title);
});

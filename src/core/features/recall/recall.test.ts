import { expect, test } from 'vitest';
import { manualClock } from '../../../../test/support/clock';
import { openCore } from '../../../../test/support/core';

function open() {
  const clock = manualClock('2026-03-10T12:00:00');
  const core = openCore(clock);
  const link = (from: { id: string }, relationship_type: string, to: { id: string }, more = {}) =>
    core.run('create_relationship', {
      from_memory_id: from.id,
      to_memory_id: to.id,
      relationship_type,
      ...more,
    });
  const recall = async (query: string, more = {}) =>
    (await core.run('recall_memories', { query, limit: 20, ...more })).memories;
  const titles = async (query: string, more = {}) => (await recall(query, more)).map(({ title }) => title);
  return { ...core, ...clock, link, recall, titles };
}

test('a superseded memory ranks below the whole chain of its successors, and says so', async () => {
  const { add, link, recall, titles } = open();
  const [first, second, third] = [
    await add('We deploy with Jenkins'),
    await add('Now CircleCI'),
    await add('Now Actions'),
  ];
  await link(second, 'SUPERSEDES', first);
  await link(second, 'DEPRECATED_BY', third);
  expect(await recall('jenkins')).toMatchObject([
    { id: third.id, why: ['supersedes “Now CircleCI”'] },
    { id: second.id, superseded_by: [{ id: third.id }] },
    { id: first.id, superseded_by: [{ id: second.id, title: 'Now CircleCI' }] },
  ]);
  await link(first, 'REPLACES', third);
  expect(await titles('jenkins')).toHaveLength(3);
});

test('a link that ended, or whose other end is in the trash, supersedes nothing', async () => {
  const { add, link, recall, run, passDays } = open();
  const [old, ended, trashed] = [await add('Port 8080'), await add('Try 9090'), await add('Try 7070')];
  await link(ended, 'SUPERSEDES', old, { valid_until: '2026-03-12' });
  await link(trashed, 'SUPERSEDES', old);
  await run('delete_memory', { memory_id: trashed.id });
  passDays(5);
  const hits = await recall('port');
  expect(hits).toMatchObject([{ id: old.id }]);
  expect(hits[0]).not.toHaveProperty('superseded_by');
});

test('a problem comes with its solution, even when only one hit is asked for or a filter excludes it', async () => {
  const { add, link, recall, titles } = open();
  const problem = await add('Pots crack in the kiln', { type: 'problem' });
  await add('The kiln is blue');
  await link(await add('Dry them for a week', { type: 'solution' }), 'SOLVES', problem);
  expect(await titles('kiln cracks')).toEqual([
    'Pots crack in the kiln',
    'Dry them for a week',
    'The kiln is blue',
  ]);
  for (const request of [{ limit: 1 }, { memory_types: ['problem'] }])
    expect(await recall('kiln cracks', request)).toMatchObject([
      { solved_by: [{ snippet: 'Dry them for a week' }] },
    ]);
});

test('a contradiction is flagged on both sides, in a search too', async () => {
  const { add, link, run } = open();
  const [tabs, spaces] = [await add('Indent with tabs'), await add('Indent with spaces')];
  await link(tabs, 'CONTRADICTS', spaces);
  for (const tool of ['recall_memories', 'search_memories'] as const) {
    const { memories } = await run(tool, { query: 'indent' });
    const contradicted = Object.fromEntries(
      memories.map(({ id, contradicts }) => [id, contradicts?.[0]?.id]),
    );
    expect(contradicted).toEqual({ [tabs.id]: spaces.id, [spaces.id]: tabs.id });
  }
});

test('a linked memory follows the matches, with the reason', async () => {
  const { add, link, recall } = open();
  await link(await add('The mill wheel'), 'DEPENDS_ON', await add('The weir'));
  await add('The barn');
  expect((await recall('mill')).map(({ why }) => why)).toEqual([
    ['words: mill'],
    ['linked to “The mill wheel”'],
  ]);
});

test('nothing of another workspace comes in by a link, a session or a date', async () => {
  const { add, link, client } = open();
  const context = { session_id: 'chat' };
  const shared = await add('Which kiln?', { context });
  const [here, there] = [client({ workspace: '/here' }), client({ workspace: '/there' })];
  const { memory: secret } = await there('store_memory', { content: 'The secret one', context });
  await link(secret, 'SUPERSEDES', shared);
  expect(JSON.stringify(await here('recall_memories', { query: 'kiln today' }))).not.toContain(secret.id);
  expect((await there('recall_memories', { query: 'kiln today' })).memories[0]?.id).toBe(secret.id);
});

test('an answer is found by the question before it in its session', async () => {
  const { add, recall } = open();
  await add('Which glaze did you settle on?', { context: { session_id: 'one' } });
  await add('Lunch is at noon', { context: { session_id: 'two' } });
  await add('Celadon, in the end', { context: { session_id: 'one' } });
  expect((await recall('glaze')).slice(1)).toMatchObject([
    { title: 'Celadon, in the end', why: ['follows a matching question'] },
  ]);
});

test('of two equal matches, the one stored minutes after the rest of the query wins', async () => {
  const { add, titles, passDays } = open();
  await add('Trip to Lisbon');
  passDays(0.002);
  await add('Hotel Aurora');
  passDays(0.1);
  await add('Hotel Bristol');
  expect((await titles('lisbon hotel')).filter((title) => title.startsWith('Hotel'))).toEqual([
    'Hotel Aurora',
    'Hotel Bristol',
  ]);
});

test('a date in the query raises the memories of that time, and hides no others', async () => {
  const { add, recall, titles, passDays } = open();
  await add('Budget meeting with Ana');
  passDays(120);
  await add('Budget meeting with Ben');
  await add('Fixed the gate');
  passDays(1);
  expect(await titles('budget meeting last March')).toEqual([
    'Budget meeting with Ana',
    'Budget meeting with Ben',
  ]);
  expect((await titles('budget meeting in July'))[0]).toBe('Budget meeting with Ben');
  expect((await recall('what happened yesterday?', { limit: undefined })).map(({ why }) => why)).toEqual([
    ['recent work'],
    ['recent work'],
  ]);
});

test('a tag, an entity or a leading name in the query counts for more than a mention', async () => {
  const { add, recall } = open();
  await add('Dana: tea, please, with a little milk');
  await add('Sam: Dana, tea');
  await add('Invoices go out monthly', { entities: ['Acme Corp'] });
  expect((await recall('Does Dana like tea?'))[0]?.why).toEqual(['words: dana, tea', 'named: Dana']);
  expect((await recall('acme corp'))[0]?.why).toContain('named: Acme Corp');
});

test('decay only breaks ties, and an archived memory is found after an active one', async () => {
  const { add, titles, run, passDays } = open();
  const old = await add('Gate code one');
  await add('Gate code for the north paddock');
  passDays(2_000);
  const recent = await add('Gate code two');
  expect((await titles('north paddock gate'))[0]).toBe('Gate code for the north paddock');
  expect((await titles('gate code'))[0]).toBe(recent.title);
  await run('update_memory', { memory_id: recent.id, status: 'archived' });
  const found = await titles('gate code');
  expect([found[0], found.includes(recent.title)]).toEqual([old.title, true]);
});

test.each(['Which rules apply?', 'What conventions apply here?'])('“%s” lists the rules', async (query) => {
  const { run, add } = openCore();
  const { id } = await add('Never push to main');
  expect((await run('recall_memories', { query })).memories).toMatchObject([{ id }]);
});

test('a client that sends a part of a long text as its content is told that the rest is gone', async () => {
  const { loci, add } = openCore();
  const steps = Array.from({ length: 30 }, (_, step) => `Step ${step}: turn valve ${step}`);
  const { id } = await add(steps.join('\n'));
  const notices: string[] = [];
  const run = loci.as(
    { kind: 'client', client: 'codex', session: 's', workspace: null },
    { onEvent: (event) => event.type === 'notice' && notices.push(event.text) },
  );
  await run('update_memory', { memory_id: id, content: steps.slice(0, 29).join('\n') });
  expect(notices).toEqual([]);
  await run('update_memory', { memory_id: id, content: steps.slice(0, 5).join('\n') });
  expect(notices).toEqual([expect.stringContaining('replaced the whole text')]);
});

/** The map of meaning, by words. `bench/map.bench.ts` measures it with the model. */
import { expect, test } from 'vitest';
import { distance } from '../../src/shared/spiral';
import { manualClock } from '../support/clock';
import { openCore, PERSON } from '../support/core';
import { startRemote } from '../support/remote';
import { SUBJECT_MEMORIES } from '../support/subjects';

const subjectOf = new Map(SUBJECT_MEMORIES.map(({ title, subject }) => [title, subject]));

async function openMapped(memories = SUBJECT_MEMORIES) {
  const clock = manualClock();
  const core = openCore(clock);
  const { run, add } = core;
  for (const { title, content } of memories) await add(content, { title });
  const nodes = async () => (await run('get_graph', {})).nodes;
  const node = async (title: string) => (await nodes()).find((held) => held.title === title)!;
  const topics = async () => (await run('list_topics', {})).topics!;
  return {
    ...core,
    clock,
    nodes,
    node,
    topics,
    update: () => run('update_map', {}),
    places: async () => Object.fromEntries((await nodes()).map(({ title, position }) => [title, position])),
    topicOf: async (title: string) => {
      const { id } = await node(title);
      return (await topics()).find(({ memory_ids }) => memory_ids.includes(id));
    },
    link: async (from: string, to: string) =>
      run('create_relationship', {
        from_memory_id: (await node(from)).id,
        to_memory_id: (await node(to)).id,
        relationship_type: 'CAUSES',
      }),
  };
}

const nearestTo = (nodes, { id, position }, count: number) =>
  nodes
    .filter((other) => other.id !== id)
    .sort((a, b) => distance(a.position, position) - distance(b.position, position))
    .slice(0, count);

/** The share of each node's three nearest on the map that are of its subject. By chance it is 0.1. */
const purityOf = (nodes) =>
  nodes.flatMap((node) =>
    nearestTo(nodes, node, 3).filter(({ title }) => subjectOf.get(title) === subjectOf.get(node.title)),
  ).length /
  (nodes.length * 3);

test('with no links and no tags, memories on one subject lie together, apart, in regions named after it', async () => {
  const { update, nodes, topicOf, places } = await openMapped();
  expect(await update()).toEqual({ placed: SUBJECT_MEMORIES.length, awaits_model: false });
  const all = await nodes();
  expect(purityOf(all)).toBeGreaterThan(0.85);
  for (const node of all)
    expect(distance(nearestTo(all, node, 1)[0].position, node.position!)).toBeGreaterThan(40);
  for (const [title, name] of [
    ['Partial refunds', /payment/i],
    ['Postgres 16', /database|postgres/i],
    ['Canary first', /deploy/i],
    ['Trains in Japan', /japan/i],
    ['Dense loaf', /bread|dough/i],
  ] as const)
    expect((await topicOf(title))?.name).toMatch(name);

  const other = await openMapped();
  await other.update();
  expect(await other.places()).toEqual(await places());
});

test('the map holds still, and a new memory arrives in its region', async () => {
  const { update, add, places, nodes, node, topicOf, topics, loci } = await openMapped();
  await update();
  const [before, named] = [
    await places(),
    (await topics()).map(({ id, name, colour }) => [id, name, colour]),
  ];
  const changes = () => loci.store.db.value('SELECT total_changes()');
  const written = changes();
  expect((await update()).placed).toBe(0);
  expect(changes()).toBe(written);

  await add('A refund of a Stripe payment needs a reason.', { title: 'Reasons for refunds' });
  expect((await update()).placed).toBe(1);
  expect(await places()).toMatchObject(before);
  expect((await topics()).map(({ id, name, colour }) => [id, name, colour])).toEqual(named);
  expect((await topicOf('Reasons for refunds'))?.id).toBe((await topicOf('Partial refunds'))?.id);
  const around = nearestTo(await nodes(), await node('Reasons for refunds'), 2);
  expect(around.map(({ title }) => subjectOf.get(title))).toEqual(['payments', 'payments']);
});

test('a memory that is still being written goes to its region, and one that is edited later stays', async () => {
  const { update, add, run, nodes, node, clock } = await openMapped();
  await update();
  const { id } = await add('A', { title: 'Draft' });
  await update();
  await run('update_memory', { memory_id: id, content: 'A ryokan in Kyoto for the trip to Japan' });
  await update();
  const { position } = await node('Draft');
  expect(subjectOf.get(nearestTo(await nodes(), await node('Draft'), 1)[0].title)).toBe('japan');
  clock.passDays(1);
  await run('update_memory', { memory_id: id, content: 'Refund the Stripe payment' });
  await update();
  expect((await node('Draft')).position).toEqual(position);
});

test('a store that grows one memory at a time gets its regions too, and its topics keep their colours', async () => {
  const { update, add, nodes, topicOf, clock } = await openMapped([]);
  const mixed = SUBJECT_MEMORIES.map((_, at, all) => all[(at * 37) % all.length]);
  let colour;
  for (const [at, { title, content }] of mixed.entries()) {
    await add(content, { title });
    await update();
    clock.passDays(1);
    if (at === 80) colour = (await topicOf('Stripe takes the payments'))?.colour;
  }
  expect(purityOf(await nodes())).toBeGreaterThan(0.6);
  expect((await topicOf('Stripe takes the payments'))?.colour).toBe(colour);
});

test('a memory that came with no link joins its first neighbour, once, unless it was pinned or has stood for long', async () => {
  const { update, link, node, run, places, clock } = await openMapped();
  await update();
  clock.passDays(1);
  const before = await places();
  const add = async (title: string) =>
    (await run('store_memory', { title, content: `Bake the ${title} dough.` })).memory;
  const [, pinned] = [await add('rye'), await add('spelt')];
  await update();
  await run('save_positions', { positions: [{ id: pinned.id, x: 9_000, y: 0, pinned: true }] });
  await link('rye', 'Postgres 16');
  await link('spelt', 'Postgres 16');
  expect((await update()).placed).toBe(1);
  expect(distance((await node('rye')).position!, before['Postgres 16']!)).toBeLessThan(250);
  await link('rye', 'Canary first');
  expect((await update()).placed).toBe(0);
  expect(await places()).toMatchObject({ ...before, spelt: { x: 9_000 } });
});

test('an import that was laid out before its links came is laid out again with them', async () => {
  const { update, link, node, add } = await openMapped([]);
  const titles = Array.from({ length: 40 }, (_, at) => `w${at}x`);
  for (const title of titles) await add(title, { title });
  await update();
  for (const [at, title] of titles.entries()) if (at >= 4) await link(title, titles[at % 4]);
  await update();
  const hubs = await Promise.all(titles.slice(0, 4).map(node));
  for (const [at, title] of titles.entries())
    if (at >= 4) expect(nearestTo(hubs, await node(title), 1)[0].title).toBe(titles[at % 4]);
});

test('rearranging gathers the topics, keeps the pins, can be undone, and changes nothing when it is stopped', async () => {
  const { run, loci, nodes, places, update } = await openMapped();
  const positions = (await nodes()).map(({ id }, at) => ({
    id,
    x: ((at * 37) % 11) * 90,
    y: ((at * 41) % 13) * 90,
    pinned: at === 0,
  }));
  await run('save_positions', { positions });
  expect((await update()).placed).toBe(0);
  const before = await places();

  const stopping = new AbortController();
  const onEvent = (event) => event.label === 'Arranging the map' && stopping.abort();
  await expect(
    loci.as(PERSON, { signal: stopping.signal, onEvent })('rearrange_map', {}),
  ).rejects.toMatchObject({ code: 'CANCELLED' });
  expect(await places()).toEqual(before);

  await loci.as(PERSON, { id: 'rearranging' })('rearrange_map', {});
  expect(purityOf(await nodes())).toBeGreaterThan(0.8);
  expect((await nodes())[0].position).toEqual({ x: 0, y: 0, pinned: true });
  await run('undo', { changeset_id: 'rearranging' });
  expect(await places()).toEqual(before);
});

test.each([
  ['their own devices share a map', false],
  ['colleagues each keep their own', true],
])('over a remote, %s', async (_, team) => {
  const { url } = await startRemote();
  const [one, other] = [await openMapped(SUBJECT_MEMORIES.slice(0, 20)), await openMapped([])];
  await one.update();
  for (const { run } of [one, other]) {
    await run('connect_sync', { url, team });
    await run('set_sync_scopes', { all: true });
    await run('sync_now', {});
  }
  expect(Object.values(await other.places())).toEqual(
    team ? Array(20).fill(null) : expect.arrayContaining(Object.values(await one.places())),
  );
  expect((await other.update()).placed).toBe(team ? 20 : 0);
  expect((await other.topicOf('Partial refunds'))?.name).toBeTruthy();
});

test('a memory that is moved or made private keeps its place and its topic', async () => {
  const { run, update, node, places, topicOf } = await openMapped();
  await update();
  const [before, topic] = [await places(), (await topicOf('Dense loaf'))?.id];
  await run('update_memory', {
    memory_id: (await node('Dense loaf')).id,
    workspace: 'bakery',
    private: true,
  });
  await update();
  expect([await places(), (await topicOf('Dense loaf'))?.id]).toEqual([before, topic]);
});

test('no topic keeps a word of memories that were erased or trashed', async () => {
  const { run, add, update, topics, loci } = await openMapped(SUBJECT_MEMORIES.slice(0, 20));
  const about = async (word: string) =>
    Promise.all([1, 2, 3, 4].map(async (day) => (await add(`The ${word} is ${day}`)).id));
  const [erased, trashed] = [await about('quokka'), await about('narwhal')];
  await update();
  const names = async () => JSON.stringify([loci.store.db.all('SELECT * FROM map_topics'), await topics()]);
  expect(await names()).toMatch(/Quokka|Narwhal/);
  await run('erase_memories', { memory_ids: erased });
  expect(await names()).not.toMatch(/quokka/i);
  await run('change_memories', { memory_ids: trashed, trashed: true });
  await update();
  expect(await names()).not.toMatch(/quokka|narwhal|…/i);
});

test('topics are named in the store’s own language and script', async () => {
  const { add, update, topics, run } = await openMapped([]);
  const texts = [
    'Die Datenbank wird jede Nacht gesichert',
    'Die Datenbank ist für uns zu langsam',
    'Wir haben der Datenbank einen Index gegeben',
    '咖啡要在早上喝',
    '咖啡不加糖',
    '咖啡豆放在冰箱里',
  ];
  for (const text of texts) await add(text);
  await run('get_index_status', {});
  await update();
  expect((await topics()).map(({ name }) => name).sort()).toEqual(['Datenbank', '咖啡']);
});

test('an inferred link says why, and ends once it is made, refused or would join two projects', async () => {
  const { add, run, update, nodes } = await openMapped(SUBJECT_MEMORIES.slice(0, 20));
  const context = { files_involved: ['src/queue.ts'] };
  const problem = await add('Jobs pile up at noon', { type: 'problem', context });
  const fix = await add('Run two workers', { type: 'fix', context });
  const [one, other] = [await add('The harbour crane is rusty'), await add('Paint the rusty harbour crane')];
  const apart = [
    await add('Violin strings snap', { workspace: 'a' }),
    await add('Violin strings snap often', { workspace: 'b' }),
  ];
  await update();
  const linkFrom = async ({ id }) =>
    (await run('list_inferred_links', { memory_ids: (await nodes()).map((node) => node.id) })).links.find(
      (link) => link.from_memory_id === id,
    );

  expect(await linkFrom(apart[1])).toBeUndefined();
  const { reason, ...link } = await run('explain_inferred_link', (await linkFrom(fix))!);
  expect([reason, link]).toEqual([
    'Both are about src/queue.ts',
    { from_memory_id: fix.id, to_memory_id: problem.id, relationship_type: 'SOLVES' },
  ]);
  await run('create_relationship', link);
  expect(await linkFrom(fix)).toBeUndefined();

  expect((await run('explain_inferred_link', (await linkFrom(other))!)).reason).toMatch(
    /^Both mention (?:(?:rusty|harbour|crane)(?:, )?){3}$/,
  );
  await run('dismiss_suggestion', { kind: 'link', memory_ids: [one.id, other.id] });
  expect(await linkFrom(other)).toBeUndefined();
});

test('at a date the graph has the memories, titles, links and marks that held then', async () => {
  const { add, run, clock, update } = await openMapped([]);
  const today = () => new Date(clock.nowMs()).toISOString();
  const [old, task, lease] = [
    await add('Use MySQL'),
    await add('Write the guide', { type: 'task' }),
    await add('Lease', { valid_until: '2026-03-05' }),
  ];
  const link = (from, to, relationship_type: string, fields = {}) =>
    run('create_relationship', {
      from_memory_id: from.id,
      to_memory_id: to.id,
      relationship_type,
      ...fields,
    });
  await link(task, old, 'REQUIRES', { valid_until: '2026-03-05' });
  clock.passDays(1);
  const then = today();
  clock.passDays(10);
  await link(await add('Use Postgres'), old, 'SUPERSEDES');
  await link(task, lease, 'FOLLOWS');
  await run('update_memory', { memory_id: task.id, title: 'Write the manual', done: true });
  await update();

  async function seen(as_of?: string) {
    const [{ nodes, edges }, { memories }] = [
      await run('get_graph', { as_of }),
      await run('list_outdated', { as_of }),
    ];
    const markOf = ({ id, done }) =>
      memories.find((memory) => memory.id === id)?.reason ?? (done ? 'done' : 'holds');
    return [
      ...nodes.map((node) => `${node.title}: ${markOf(node as never)}`),
      ...edges.map(({ type }) => type),
    ].sort();
  }
  expect(await seen(then)).toEqual([
    'Lease: holds',
    'REQUIRES',
    'Use MySQL: holds',
    'Write the guide: holds',
  ]);
  expect(await seen()).toEqual([
    'FOLLOWS',
    'Lease: expired',
    'SUPERSEDES',
    'Use MySQL: newer',
    'Use Postgres: holds',
    'Write the manual: done',
  ]);
  expect((await run('get_timeline', {})).moments).toContain(lease.valid_until);
});

test.each([
  ['recall_memories', {}, 'words: dough'],
  ['reminder', { cue: 'error' }, 'brought up by an error'],
])(
  'a logged %s is explained in the order that it gave, without what has gone since',
  async (tool_name, args, reason) => {
    const { run, node, client } = await openMapped();
    const given = await Promise.all(['Dense loaf', 'Pizza dough', 'Proof dough overnight'].map(node));
    await client()('record_call', {
      tool_name,
      effect: 'reads',
      arguments: args,
      duration_ms: 1,
      outcome: 'success',
      query: 'overnight dough',
      memories: given.map(({ id }) => ({ id, role: 'recalled' as const })),
    });
    await run('delete_memory', { memory_id: given[1].id });
    const [{ call_id }] = (await run('list_activity', {})).calls;
    expect(await run('explain_call', { call_id })).toMatchObject({
      query: 'overnight dough',
      gone: 1,
      memories: [
        { title: 'Dense loaf', rank: 1, why: expect.arrayContaining([reason]) },
        { title: 'Proof dough overnight', rank: 3, why: expect.arrayContaining(['words: overnight, dough']) },
      ],
    });
  },
);

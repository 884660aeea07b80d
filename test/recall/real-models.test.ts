/** With the published models, which are fetched once and kept in LOCI_MODELS or the system's temporary folder. */
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, readdirSync, readlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { installedFolder, modelsFor } from '../../src/core/search/models/catalog';
import { modelProcess } from '../../src/core/search/models/local-models';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { runCli, runJson, startHelper } from '../support/processes';
import { startHub } from './hub';
import { askAll, liveTheStory } from './story';

const {
  LOCI_MODELS = join(tmpdir(), 'loci-models'),
  HF_ENDPOINT = '',
  NODE_EXTRA_CA_CERTS = '',
} = process.env;
const env = { LOCI_SEMANTIC: 'on', LOCI_MODELS, HF_ENDPOINT, NODE_EXTRA_CA_CERTS };
const { embedder, reranker } = modelsFor({ model: 'english', rerank: true });
const PATIENTLY = { timeout: 60_000, interval: 500 };

const FACTS = [
  'My car needs new tyres before winter',
  'Our puppy Biscuit had his rabies shot in spring',
  'Invoices are rounded half up in the billing worker',
  'We picked PostgreSQL over MongoDB because we need transactions',
];

let fetched: Promise<{ error?: { message: string } }> | undefined;
// In CI, models that cannot be had fail the tests.
beforeEach(async ({ skip }) => {
  const { error } = await (fetched ??= runJson(tempFolder(), ['index'], { env }));
  skip(!!error && !process.env.CI, error?.message);
  expect(error).toBeUndefined();
}, 600_000);

async function open(variables = {}) {
  const core = openCore({ variables: { ...env, ...variables } });
  onTestFinished(() => modelProcess(core.loci.store).stop());
  const facts = await Promise.all(FACTS.map((fact) => core.add(fact)));
  const recall = async (query: string) => (await core.run('recall_memories', { query })).memories;
  return { ...core, facts, recall };
}

const childrenOf = (parent: number) =>
  execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([pid, ppid]) => (ppid === parent ? [pid!] : []));

test('the 8-bit graph gives the scores that the reranker’s authors publish', async () => {
  const { loci } = await open();
  const request = {
    root: LOCI_MODELS,
    model: reranker!,
    query: 'How many people live in Berlin?',
    texts: [
      'Berlin had a population of 3,520,031 registered inhabitants in an area of 891.82 square kilometers.',
      'Berlin is well known for its museums.',
    ],
    maxTokens: 1_000,
  };
  const readUntil = (logit: number) =>
    modelProcess(loci.store).ask('rerank', { ...request, enough: { logit, counts: [1, 2] } });
  expect(await readUntil(10)).toEqual([expect.closeTo(8.607, 0), expect.closeTo(-4.32, 0)]);
  expect(await readUntil(0)).toEqual([expect.closeTo(8.607, 0)]);
});

test('a memory is found by its meaning at once, follows its edits, and nothing answers what matches nothing', async () => {
  const { loci, run, add, facts, recall } = await open();
  await add('周五之前完成数据库迁移');
  expect(await recall('dog vaccination')).toMatchObject([{ title: FACTS[1], why: ['similar meaning'] }]);
  for (const query of ['xyzzy qwfpgj', 'Byzantine emperors', '(', '北京的天气'])
    expect(await recall(query), query).toEqual([]);

  const memory_id = facts[1]!.id;
  await run('update_memory', { memory_id, content: 'Maya plays the cello in a string quartet' });
  expect(await recall('dog vaccination')).toEqual([]);
  expect(await recall('who is a musician?')).toMatchObject([{ id: memory_id }]);
  await run('delete_memory', { memory_id });
  expect(await recall('who is a musician?')).toEqual([]);
  await run('erase_memories', { memory_ids: [memory_id] });
  expect(loci.store.db.value('SELECT count(*) FROM passages')).toBe(FACTS.length);
});

test('a long memory is found by the meaning of one part, which is shown', async () => {
  const { run, add, recall } = await open();
  const filler =
    'The committee went through the agenda and approved the minutes of the meeting before. '.repeat(20);
  const part = 'The boiler broke down again, the radiators are cold, and a plumber is coming to mend it.';
  const { id } = await add([filler, filler, part, filler].join('\n\n'));
  await run('update_index', {});
  expect((await recall('heating repair'))[0]).toMatchObject({
    id,
    snippet: expect.stringContaining('boiler'),
  });
});

test('with a model, duplicates and links are found that share few words', async () => {
  const { run, add, facts } = await open();
  const again = await add('Before winter comes, the car will require a fresh set of tires');
  const related = await add('Rounding bug: billing totals were off by a cent');
  await add('周五之前完成数据库迁移');
  await add('明天去买苹果和香蕉');
  await run('update_index', {});
  expect(await run('find_duplicates', {})).toMatchObject({
    used_model: true,
    pairs: [{ from: { id: again.id }, to: { id: facts[0]!.id } }],
  });
  expect((await run('suggest_links', {})).pairs).toMatchObject([
    { from: { id: related.id }, to: { id: facts[2]!.id } },
  ]);
});

test('embeddings of another model are made anew', async () => {
  const { loci, run, recall } = await open();
  await run('update_index', {});
  loci.store.db
    .exec(`UPDATE local_state SET value = json_set(value, '$.revision', 'other') WHERE key = 'recall/vectors';
                      UPDATE passages SET vector = randomblob(384)`);
  expect(await run('get_index_status', {})).toMatchObject({
    status: 'stale',
    state: 'indexing',
    embedded: 0,
  });
  expect(await recall('dog vaccination')).toEqual([]);
  expect(await run('update_index', {})).toMatchObject({
    status: 'healthy',
    state: 'ready',
    embedded: FACTS.length,
  });
  expect(await recall('dog vaccination')).toMatchObject([{ title: FACTS[1] }]);
});

test('a damaged model is not used, and is fetched again', async () => {
  const [root, hub] = [tempFolder(), await startHub((_, response) => response.writeHead(503).end())];
  cpSync(installedFolder(LOCI_MODELS, embedder!), installedFolder(root, embedder!), { recursive: true });
  appendFileSync(join(installedFolder(root, embedder!), 'weights.bin'), 'x');
  const { run, recall } = await open({ LOCI_MODELS: root, HF_ENDPOINT: hub.url });
  expect(await recall('puppy')).toMatchObject([{ why: ['words: puppy'] }]);
  expect((await run('get_index_status', {})).summary).toMatch(/full-text only.*damaged/);
  await expect(run('update_index', {})).rejects.toThrow('503');
  expect(hub.requests[0]?.url).toContain(embedder!.repository);
});

test.skipIf(!existsSync('/proc/self/fd'))(
  'a helper embeds in the background, sends no telemetry, survives its model process, and ends it when idle',
  async () => {
    const [home, userHome] = [tempFolder(), tempFolder()];
    await runCli(home, ['add', FACTS[1]!], { env });
    const { call, pid } = await startHelper(home, {
      env: { ...env, HOME: userHome, LOCI_MODEL_IDLE_SECONDS: '3' },
    });
    await expect
      .poll(async () => (await runJson(home, ['status'], { env })).search.state, PATIENTLY)
      .toBe('ready');
    const recall = async () => (await call('recall_memories', { query: 'dog vaccination' })).memories;
    expect(await recall()).toHaveLength(1);

    // Telemetry would keep a device id and its queue in the user's folder, and open a connection.
    const [child] = childrenOf(pid);
    const opened = readdirSync(`/proc/${child}/fd`).map((fd) => readlinkSync(`/proc/${child}/fd/${fd}`));
    expect(
      opened.filter((target) => target.startsWith('socket:')),
      'only the channel to the helper',
    ).toHaveLength(1);
    expect(readdirSync(userHome)).toEqual([]);

    process.kill(child!, 'SIGKILL');
    await expect.poll(() => childrenOf(pid), PATIENTLY).toEqual([]);
    expect(await recall()).toHaveLength(1);
    await expect.poll(() => childrenOf(pid), PATIENTLY).toEqual([]);
  },
);

// The download is 480 MB.
test.runIf(process.env.LOCI_TEST_MULTILINGUAL)(
  'the multilingual model answers across languages',
  { timeout: 900_000 },
  async () => {
    const { run, add, recall } = await open();
    const chinese = await add('周五之前完成数据库迁移');
    await run('update_index', {});
    await run('set_recall_settings', { model: 'multilingual' });
    await run('update_index', {});
    expect((await recall('Wann wurde der Hund geimpft?'))[0]?.title).toBe(FACTS[1]);
    expect((await recall('deadline for migrating the database'))[0]?.id).toBe(chinese.id);
  },
);

test('the questions of four weeks in a repository get short and true answers', async () => {
  const story = await liveTheStory(env);
  onTestFinished(() => modelProcess(story.loci.store).stop());
  await story.run('update_index', {});
  const { faults, medianLength } = await askAll(story, true);
  expect(faults.join('\n')).toBe('');
  expect(medianLength).toBeLessThan(1_500);
});

test.runIf(process.env.LOCI_TEST_MULTILINGUAL)(
  'a question about a kind of memory is known in another language',
  async () => {
    const { run, add } = openCore({ variables: env });
    await run('set_recall_settings', { model: 'multilingual', rerank: false });
    await add('Die Rechnungen werden im Worker kaufmännisch gerundet');
    const task = await add('Den Export auf das neue Format umstellen', { type: 'task' });
    await run('update_index', {});
    const { memories } = await run('recall_memories', { query: 'Was ist noch zu tun?' });
    expect(memories).toMatchObject([{ id: task.id, why: ['open work'] }]);
  },
  600_000,
);

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import { MAX_CONTENT_LENGTH } from '../../../shared/limits';

const TEXTS = {
  invoices: 'Invoices are rounded half up in the billing worker',
  deploy: "blue-green deploy for api/v2 isn't done",
  colours: 'The green room has a blue door, and v2 of its api',
  chinese: '周五之前完成数据库迁移',
  korean: '배포는 금요일에 한다',
  japanese: '明日は東京でサーバーを再起動する',
  thai: 'ประชุมทีมวันศุกร์',
  hindi: 'कल बैठक दिल्ली में है',
  greek: 'Η συνάντηση είναι αύριο',
  cpp: 'The renderer is written in C++',
  csharp: 'The installer is written in C#',
  plainC: 'The driver is written in C',
  camel: 'Call getUserById before saving',
  acronym: 'The XMLParser leaks handles',
  snake: 'retry_with_backoff wraps each fetch',
  path: 'The bug is in src/core/records/put.ts',
  accents: 'Café résumé for Søren on Hauptstraße',
  operators: 'NOT a drill',
  emoji: 'Launched🚀today',
  bought: 'Mira bought a kayak',
  nul: 'before\0after',
  wide: 'ＡＢＣ ﬁle',
};

async function openWithTexts() {
  const core = openCore();
  const names = new Map<string, string>();
  for (const [name, text] of Object.entries(TEXTS)) names.set((await core.add(text)).id, name);
  const ask = core.client();
  const find = async (tool: 'search_memories' | 'recall_memories', query: string, more = {}) =>
    (await ask(tool, { query, ...more })).memories.map(({ id }) => names.get(id));
  return { ...core, find };
}

describe.each(['search_memories', 'recall_memories'] as const)('%s', (tool) => {
  test('puts the right memory first, however the query is written', async () => {
    const { find } = await openWithTexts();
    const cases = {
      invoices: ['billing invoices', 'invoices rounding policy', 'How do we round an invoice?', 'bill'],
      deploy: [
        'blue-green AND deploy',
        'deployment',
        'blue-green',
        'api/v2',
        "isn't",
        'isn’t',
        'deploy: "done',
        '"blue green"',
      ],
      chinese: ['迁移', '数据库 周五', '库', '什么时候迁移数据库？'],
      korean: ['배포', '배포를', '배포'.normalize('NFD')],
      japanese: ['東京', 'サーバー', 'ｻｰﾊﾞｰ', 'サーバーの再起動はいつ'],
      thai: ['วันศุกร์'],
      hindi: ['दिल्ली'],
      greek: ['ΣΥΝΑΝΤΗΣΗ'],
      cpp: ['C++', 'c++'],
      csharp: ['C#'],
      plainC: ['C'],
      camel: ['getUserById', 'getuserbyid', 'user by id', 'get_user_by_id'],
      acronym: ['parser', 'xml', 'XMLParser'],
      snake: ['backoff', 'retryWithBackoff'],
      path: ['src/core/records/put.ts', 'put.ts', 'src\\core\\records'],
      accents: ['cafe resume', 'CAFÉ', 'café'.normalize('NFD'), 'soren', 'hauptstrasse'],
      operators: ['NOT', 'NOT drill', 'drill NEAR(', 'title:drill', '-drill*', '^drill'],
      emoji: ['🚀', 'launched'],
      bought: ['what did she buy?'],
      nul: ['after'],
      wide: ['abc file'],
    };
    for (const [name, queries] of Object.entries(cases))
      for (const query of queries) expect((await find(tool, query))[0], query).toBe(name);
  });

  test('returns nothing for what matches nothing, and fails on no text', async () => {
    const { find } = await openWithTexts();
    for (const query of [
      '(',
      '"',
      '*',
      '\\',
      "'",
      'zebra',
      '\0',
      '\uD800',
      '北京',
      '\u0301',
      'x'.repeat(10_000),
    ])
      expect(await find(tool, query), query).toEqual([]);
    const pieces = fc.constantFrom(
      ...Array.from('"\'()*:^-+{}[]\\/#_.ーั\u0301 '),
      'AND',
      'OR',
      'NOT',
      'NEAR',
      'aB',
      '迁',
      'may 31',
    );
    const anyText = fc.array(fc.oneof(pieces, fc.string({ unit: 'binary', maxLength: 3 })), {
      maxLength: 10,
    });
    await fc.assert(
      fc.asyncProperty(anyText, fc.constantFrom('any', 'all'), async (parts, match_mode) => {
        await find(tool, parts.join(''), tool === 'search_memories' ? { match_mode } : {});
      }),
      { seed: 1, numRuns: 250 },
    );
  });

  test('searches the title, the summary and the tags, and weighs them over the content', async () => {
    const { run, add } = openCore();
    const titled = await add('Fire it slowly overnight', { title: 'Kiln' });
    const inText = await add('A note that mentions the kiln');
    const summarised = await add('Long story', { summary: 'About glaze' });
    const tagged = await add('Another story', { tags: ['Pottery'] });
    const ids = async (query: string) => (await run(tool, { query })).memories.map(({ id }) => id);
    expect(await ids('kilns')).toEqual([titled.id, inText.id]);
    expect(await ids('glaze')).toEqual([summarised.id]);
    expect(await ids('pottery')).toEqual([tagged.id]);
  });

  test('applies each filter, also when better matches crowd the allowed ones out', async () => {
    const { loci, run, add } = openCore();
    const note = (index: number) => add(`kiln kiln kiln ${index}`);
    await Promise.all(Array.from({ length: 420 }, (_, index) => note(index)));
    const fields = { type: 'decision', tags: ['Clay'], importance: 0.9, meta: { shelf: 'top' } };
    const wanted = await add('A long and wordy decision that names the kiln only once', fields);
    const other = await add('The wheel');
    await run('create_relationship', {
      from_memory_id: other.id,
      to_memory_id: wanted.id,
      relationship_type: 'CAUSES',
    });
    loci.store.db.run("UPDATE memories SET created_at = '2020-01-01T00:00:00.000Z' WHERE id = ?", [
      wanted.id,
    ]);
    for (const filter of [
      { memory_types: ['decision' as const] },
      { tags: ['clay'] },
      { min_importance: 0.8 },
      { created_before: '2021-01-01' },
      { memory_ids: [wanted.id] },
      { meta_filter: { shelf: 'top' } },
      { relationship_filter: ['causes'], tags: ['clay'] },
    ]) {
      const { memories } = await run(tool, { query: 'kiln', limit: 5, ...filter });
      expect(
        memories.map(({ id }) => id),
        JSON.stringify(filter),
      ).toEqual([wanted.id]);
    }
    for (const filter of [
      { memory_ids: [] },
      { relationship_filter: ['SOLVES'] },
      { meta_filter: { shelf: 'low' } },
    ])
      expect((await run(tool, { query: 'kiln', ...filter })).memories).toEqual([]);
  });

  test('pages through every match exactly once', async () => {
    const { run, add } = openCore();
    for (let index = 0; index < 130; index++) await add(`kiln ${'log '.repeat(index % 7)}${index}`);
    const seen: string[] = [];
    for (let more = true; more;) {
      const page = await run(tool, { query: 'kiln', limit: 26, offset: seen.length });
      seen.push(...page.memories.map(({ id }) => id));
      more = page.has_more;
      expect(page.memories).toHaveLength(26);
    }
    expect(new Set(seen).size).toBe(130);
    expect(seen).toHaveLength(130);
  });

  test('finds the longest memory by its last sentence, and shows that sentence', async () => {
    const { run, add } = openCore();
    const ending = 'The spare key is under the blue flowerpot.';
    await add(
      'Nothing of note happened here. '.repeat(40_000).slice(0, MAX_CONTENT_LENGTH - 100) + `. ${ending}`,
    );
    const { memories } = await run(tool, { query: 'where are the spare keys?' });
    expect(memories).toMatchObject([{ snippet: `…${ending}`, truncated: true, why: ['words: spare, keys'] }]);
  });
});

test('with match_mode all, every word is needed, and an identifier counts by its parts', async () => {
  const { find } = await openWithTexts();
  const all = (query: string) => find('search_memories', query, { match_mode: 'all' });
  expect(await all('blue door')).toEqual(['colours']);
  expect(await all('blue invoices')).toEqual([]);
  expect(await all('retryWithBackoff')).toEqual(['snake']);
  expect(await all('数据库迁移')).toEqual(['chinese']);
});

test('a person finds a memory at every keystroke of a word', async () => {
  const { run, add } = openCore();
  const { id } = await add('Deployment of the running migration analysis');
  for (const word of ['deployment', 'running', 'migration', 'analysis']) {
    for (let length = 1; length <= word.length; length++) {
      const query = word.slice(0, length);
      expect((await run('search_memories', { query })).memories, query).toMatchObject([{ id }]);
    }
  }
});

test('a damaged full-text index is reported, and mended by update_index', async () => {
  const { loci, run, add } = openCore();
  await add('Loom');
  await add('Anvil');
  expect(await run('get_index_status', {})).toMatchObject({
    status: 'healthy',
    state: 'off',
    mode: 'full_text',
  });
  loci.store.db.exec('DELETE FROM memory_search WHERE rowid = 1');
  expect((await run('get_index_status', {})).status).toBe('stale');
  for (const rebuild of [false, true]) {
    expect((await run('update_index', { rebuild })).status).toBe('healthy');
    expect((await run('search_memories', { query: 'loom anvil' })).memories).toHaveLength(2);
    loci.store.db.exec('DELETE FROM memory_search');
    expect((await run('get_index_status', {})).status).toBe('missing');
  }
});

test('among thousands of matches the best still comes first, a filter holds, and no page repeats another', async () => {
  const { home, run } = openCore();
  const lines = Array.from({ length: 1_600 }, (_, index) => ({
    id: `m${index}`,
    content: `kiln glaze ${'log '.repeat(index % 9)}${index === 7 ? 'celadon' : ''}`,
    tags: index % 400 === 1 ? ['rare'] : [],
  }));
  const path = join(home, 'memories.jsonl');
  writeFileSync(path, lines.map((line) => JSON.stringify(line)).join('\n'));
  await run('import_memories', { path });
  for (const tool of ['search_memories', 'recall_memories'] as const) {
    const ids = async (more: object) =>
      (await run(tool, { query: 'kiln glaze celadon', limit: 20, ...more })).memories.map(({ id }) => id);
    expect(await ids({ limit: 1 })).toEqual(['m7']);
    expect((await ids({ tags: ['rare'] })).sort()).toEqual(['m1', 'm1201', 'm401', 'm801']);
    const paged = [
      await ids({ limit: 60 }),
      await ids({ limit: 60, offset: 60 }),
      await ids({ limit: 60, offset: 120 }),
    ];
    expect(paged.flat()).toEqual(await ids({ limit: 180 }));
    expect(new Set(paged.flat()).size).toBe(180);
  }
});

test('in a very large store an old memory is found by a rare word, by all the common ones, or by a filter', async () => {
  const { loci, home, run, add, client } = openCore();
  const rare = await add('kiln celadon');
  const rarer = await add('celadon');
  const whole = await add('kiln glaze');
  const filtered = await add('glaze', { tags: ['old'] });
  // Rows are never reused, so this stands for 200,000 memories in between.
  loci.store.db.run("UPDATE sqlite_sequence SET seq = seq + 200000 WHERE name = 'memories'");
  const path = join(home, 'memories.jsonl');
  const lines = Array.from({ length: 6_400 }, (_, at) => ({
    content: `${at % 2 ? 'kiln' : 'glaze'} log ${at}`,
  }));
  writeFileSync(path, lines.map((line) => JSON.stringify(line)).join('\n'));
  await run('import_memories', { path });
  const search = async (query: string, more = {}) =>
    (await client()('search_memories', { query, ...more })).memories;

  expect((await search('glaze kiln'))[0]).toMatchObject({ id: whole.id, why: ['words: glaze, kiln'] });
  expect((await search('celadon kiln')).slice(0, 2)).toMatchObject([{ id: rare.id }, { id: rarer.id }]);
  for (const query of ['glazes', 'glaze log'])
    expect(await search(query, { tags: ['old'] })).toMatchObject([{ id: filtered.id }]);
  const pages = [
    await search('glaze kiln', { limit: 80 }),
    await search('glaze kiln', { limit: 80, offset: 80 }),
  ];
  expect(pages.flat()).toEqual(await search('glaze kiln', { limit: 160 }));
});

test('a large import leaves the index in one segment, and every memory can be found', async () => {
  const { run, loci, home } = openCore();
  for (const content of ['kiln shelf', 'kiln door']) await run('store_memory', { content });
  const path = join(home, 'memories.jsonl');
  const lines = Array.from({ length: 1_200 }, (_, at) => JSON.stringify({ content: `glaze batch${at}` }));
  writeFileSync(path, lines.join('\n'));
  await run('import_memories', { path });

  expect(loci.store.db.value('SELECT count(DISTINCT segid) FROM memory_search_idx')).toBe(1);
  expect((await run('search_memories', { query: 'kiln batch1187' })).memories).toHaveLength(3);
});

test('no form of a verb is taken for a stop-word', async () => {
  const { add, run } = openCore();
  await add('Dentist at 3pm');
  expect((await run('search_memories', { query: 'eat' })).memories).toEqual([]);
});

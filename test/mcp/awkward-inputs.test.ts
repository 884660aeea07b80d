/** What clients really send, and what real notes hold. */
import { expect, test } from 'vitest';
import { unfoldArguments } from '../../src/mcp/folded-arguments';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { runCli, startHelper } from '../support/processes';

const unfold = (content: string, more = {}) =>
  unfoldArguments({ content, ...more }, (name) => ['content', 'tags', 'type', 'title'].includes(name)).args;

test.each([
  ['</content>\n<parameter name="tags">["a"]', { tags: '["a"]' }],
  [
    '</parameter>\n<parameter name="tags">["a"]</parameter>\n<parameter name="type">fix</parameter>\n</invoke>',
    { tags: '["a"]', type: 'fix' },
  ],
  ['</content><tags>a, b</tags>', { tags: 'a, b' }],
  ['\n<parameter name="type">fix', { type: 'fix' }],
  ['</content>\n</invoke>', {}],
  ['", "tags": ["a"]}', { tags: ['a'] }],
])('arguments that were folded into a text as %j are taken out again', (tail, others) => {
  expect(unfold(`Fires at dawn${tail}`)).toEqual({ content: 'Fires at dawn', ...others });
});

test.each([
  '<content>Atom</content>\n<title>Feed</title>',
  'Models end it with `</content><parameter name="tags">`',
  'A stray </content> breaks the call',
  '```\n</parameter>\n<parameter name="tags">\n```',
  '{"a": "b", "tags": []}',
])('the text %j stays as it is', (content) => {
  expect(unfold(content)).toEqual({ content });
});

test('folded arguments that cannot be read are refused', () => {
  expect(() => unfold('Dawn</content><tags>a</tags> and more words')).toThrow(/markup of other arguments/);
  expect(() => unfold('Dawn</content><type>fix</type>', { type: 'task' })).toThrow(
    /markup of other arguments/,
  );
});

test('a helper repairs folded arguments, ignores empty filters, and refuses too many values', async () => {
  const { client } = await startHelper(tempFolder());
  const call = (name: string, args: Record<string, unknown>) => client.callTool({ name, arguments: args });
  const stored = await call('store_memory', {
    content: 'Fires at dawn</content>\n<parameter name="tags">["kiln"]',
    valid_until: '',
  });
  expect(stored.structuredContent).toMatchObject({ notices: [expect.stringContaining('markup')] });
  const blank = {
    created_before: '',
    workspace: '',
    scope: '',
    tags: [''],
    memory_types: [''],
    memory_ids: [],
    limit: '',
    project_path: ' ',
  };
  for (const tool of ['recall_memories', 'search_memories'])
    expect((await call(tool, { query: 'dawn', ...blank })).structuredContent).toMatchObject({
      memories: [{ snippet: 'Fires at dawn', tags: ['kiln'] }],
    });
  await expect(
    call('store_memory', { content: 'a', meta: Array.from({ length: 1_100_000 }, () => 0) }),
  ).rejects.toThrow('LIMIT_EXCEEDED');
});

test.each([
  [['add', '-'], 'a'.repeat(20_000_000)],
  [['import', '-'], `{"content":"a","meta":[${'{},'.repeat(5_000_000)}{}]}`],
  [['import', '-'], `[${'{},'.repeat(5_000_000)}{}]`],
])('`loci %s` refuses input past a limit, in a small heap', async (args, input) => {
  const { stdout } = await runCli(tempFolder(), ['--json', ...args], {
    input,
    env: { NODE_OPTIONS: '--max-old-space-size=256' },
  });
  expect(JSON.parse(stdout).error.code).toBe('LIMIT_EXCEEDED');
});

test.each([
  ['καλημέρα', 'ΚΑΛΗΜΈΡΑ'],
  ['Nguyễn', 'nguyen'],
  ['Nguyễn'.normalize('NFD'), 'Nguyễn'],
  ['Straße', 'strasse'],
  ['ﬁnanzen', 'finanzen'],
])('a snippet shows %s deep in a long note, asked for as %s', async (word, query) => {
  const { add, run } = openCore();
  await add(
    `${'Die Größe ändert sich. '.normalize('NFD').repeat(200)}Here is ${word} at last. ${'More filler. '.repeat(100)}`,
  );
  expect((await run('search_memories', { query })).memories[0]?.snippet).toContain(`Here is ${word} at last`);
});

const BASE64 = Buffer.from(Array.from({ length: 3_000 }, (_, at) => (at * at) % 251)).toString('base64');

test.each([
  `![A plan](data:image/png;base64,${BASE64})`,
  `<img width="9" src="data:image/png;base64,${BASE64}">`,
  BASE64.replace(/.{76}/g, '$&\n'),
])('encoded data is in no snippet, title or briefing (%#)', async (data) => {
  const { add, run, client } = openCore();
  const content = `${data}\n\nThe weir leaks.\n\n${data}`;
  const { id, title } = await add(content);
  const [card] = (await run('list_memories', {})).memories;
  const [hit] = (await run('recall_memories', { query: 'weir' })).memories;
  for (const text of [card?.snippet, hit?.snippet, (await client()('get_briefing', {})).text]) {
    expect(text).toContain('The weir leaks.');
    expect(`${title} ${text}`).not.toMatch(/[A-Za-z\d+/]{70}|base64/);
  }
  expect([card?.truncated, hit?.truncated]).toEqual([true, true]);
  expect((await run('get_memory', { memory_id: id })).memory.content).toBe(content);
});

test('storing a known text again applies what comes with it, and takes nothing away', async () => {
  const { add } = openCore();
  const first = await add('Fires at dawn', { tags: ['kiln'], importance: 0.9, meta: { a: 1 } });
  const more = {
    pinned: true,
    tags: ['clay'],
    type: 'decision',
    importance: 0.5,
    meta: { b: 2 },
    summary: 'When',
  };
  expect(await add('Fires at dawn', more)).toMatchObject({
    ...more,
    id: first.id,
    tags: ['kiln', 'clay'],
    importance: 0.9,
    meta: { a: 1, b: 2 },
  });
});

test('an update changes only the keys of meta and context that it names', async () => {
  const { add, run } = openCore();
  const { id: memory_id } = await add('Dawn', {
    meta: { ticket: 7, owner: 'Ida', old: 1 },
    context: { note: 'Hot', languages: ['go'], git_branch: 'a' },
  });
  const { memory } = await run('update_memory', {
    memory_id,
    title: '\u001B[31mKiln\u001B[0m',
    meta: { owner: 'Bo', old: null },
    context: { note: 'Cold', git_branch: '' },
  });
  expect([memory.title, memory.meta, memory.context]).toEqual([
    'Kiln',
    { ticket: 7, owner: 'Bo' },
    { note: 'Cold', languages: ['go'] },
  ]);
  const half = 'x'.repeat(60_000);
  await run('update_memory', { memory_id, meta: { one: half } });
  await expect(run('update_memory', { memory_id, meta: { two: half } })).rejects.toThrow('at most');
});

test('a tag finds those below it, and none that only begins alike', async () => {
  const { add, run } = openCore();
  for (const tag of ['client', 'Client/Ida', 'client/ida/2026', 'clients', 'client-old', 'my/client'])
    await add(tag, { tags: [tag] });
  const found = async (tag: string) =>
    (await run('list_memories', { tags: [tag] })).memories.map(({ title }) => title).sort();
  expect(await found('client')).toEqual(['Client/Ida', 'client', 'client/ida/2026']);
  expect(await found('#client/ida')).toEqual(['Client/Ida', 'client/ida/2026']);
});

import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { zipOf } from '../transfer/support';
import { writeFile } from '../laws/support';
import { openCore } from '../support/core';
import { tempFolder } from '../support/home';
import { makeRepository } from '../support/repository';
import { filesHolding, fixture, saidOn, startTranscript } from './support';

const node = (parent: string | null, role: string, parts: unknown[], more = {}) => ({
  parent,
  message: {
    author: { role },
    create_time: 1_700_000_100,
    content: { content_type: 'text', parts },
    ...more,
  },
});
const CHATGPT = JSON.stringify([
  {
    title: 'Sourdough',
    conversation_id: crypto.randomUUID(),
    create_time: 1_700_000_000,
    mapping: {
      root: { parent: null, message: null },
      a: node('root', 'system', ['You are ChatGPT']),
      b: node('a', 'user', [{ content_type: 'image_asset_pointer' }, 'How long to proof?']),
      c: node('b', 'assistant', ['search("proof")'], { recipient: 'web' }),
      d: node('c', 'tool', ['Results']),
      e: node('d', 'user', ['Hidden'], { metadata: { is_visually_hidden_from_conversation: true } }),
      f: node('e', 'assistant', ['Twelve hours.\uE200cite\uE202turn0\uE201'], { create_time: null }),
    },
  },
]);
const CLAUDE = JSON.stringify([
  { uuid: crypto.randomUUID(), name: 'Empty', chat_messages: [] },
  {
    uuid: crypto.randomUUID(),
    name: '',
    chat_messages: [
      { sender: 'human', created_at: '2023-11-14T22:15:00.123456+00:00', text: 'How long to proof?' },
      {
        sender: 'assistant',
        text: 'Hm. Twelve hours.',
        content: [
          { type: 'thinking', thinking: 'Hm.' },
          { type: 'text', text: 'Twelve hours.' },
        ],
      },
    ],
  },
]);
function save(name: string, bytes: string | Buffer) {
  const path = join(tempFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

describe.each([
  ['ChatGPT', CHATGPT],
  ['Claude', CLAUDE],
])('%s’s export', (client, json) => {
  test.each([
    [
      'zipped',
      async () =>
        save(
          'export.zip',
          await zipOf({ 'file-1.txt': 'An upload', 'users.json': '[]', 'export/conversations.json': json }),
        ),
    ],
    ['unpacked', () => dirname(save('conversations-000.json', json))],
    ['renamed and saved as UTF-16', () => save('chats.txt', Buffer.from(`\uFEFF${json}`, 'utf16le'))],
  ])('%s lands with its real dates, once', async (_how, make) => {
    const { run, home } = openCore();
    const path = await make();
    const preview = await run('import_memories', { path, dry_run: true });
    expect(await saidOn(run)).toEqual([]);
    for (const report of [preview, await run('import_memories', { path })])
      expect(report).toMatchObject({
        format: 'conversations',
        conversations: { added: 1 },
        passages: { added: 2 },
        problems: [],
      });
    expect(await run('import_memories', { path })).toMatchObject({
      conversations: { added: 0, unchanged: 1 },
      import_id: null,
    });
    expect(await saidOn(run)).toEqual([['How long to proof?', 'Twelve hours.']]);
    expect((await run('list_conversations', {})).conversations).toMatchObject([
      { client, workspace: null, started_at: expect.stringMatching(/^2023-11-14T22:15/) },
    ]);
    expect(filesHolding(home, 'proof').filter((name) => !/^(memory.db|backups)/.test(name))).toEqual([]);
  });
});

test('an edited prompt’s earlier branch is kept, and so is a long paste', async () => {
  const { run } = openCore();
  const mapping = {
    again: node('a', 'user', ['Second try'], { create_time: 1_700_000_300 }),
    reply: node('old', 'assistant', ['First answer'], { create_time: null }),
    old: node('a', 'user', ['First try'], { create_time: 1_700_000_200_000 }),
    a: node('loop', 'user', ['Start'], { create_time: 1_700_000_100 }),
    loop: { parent: 'a' },
  };
  const attachments = [
    { file_name: 'paste.txt', extracted_content: 'My essay' },
    { file_name: 'report.pdf', extracted_content: 'A file' },
  ];
  const pasted = { uuid: 'c', chat_messages: [{ sender: 'human', text: 'Read this', attachments }] };
  await run('import_memories', {
    path: save('conversations.json', JSON.stringify([{ id: 'g', mapping }, pasted])),
  });
  expect(await saidOn(run)).toEqual([
    ['Start', 'First try', 'First answer', 'Second try'],
    ['Read this\n\nMy essay'],
  ]);
});

test('a fork leaves the original its turns, whatever their files are called', async () => {
  const { run } = openCore();
  const path = dirname(save('a.jsonl', readFileSync(fixture('claude-code-fork'))));
  writeFile('b.jsonl', readFileSync(fixture('claude-code'), 'utf8'), path);
  await run('import_memories', { path });
  expect((await saidOn(run))[0]).toEqual(['second', 'Done.']);
});

test('an archive that is cut off, or is no export, is refused with its cause', async () => {
  const { run } = openCore();
  const importing = (bytes: Buffer) => run('import_memories', { path: save('a.zip', bytes) });
  await expect(importing((await zipOf({ 'conversations.json': CLAUDE })).subarray(0, 100))).rejects.toThrow(
    'damaged, cut off',
  );
  await expect(importing(await zipOf({ 'photo.png': 'x' }))).rejects.toThrow('This archive holds no notes');
});

test('Claude Code’s folder is found, and its conversations and notes land in their projects', async () => {
  const { run, home } = openCore();
  const { root, workspace } = makeRepository({ 'a.txt': '' });
  const quiet = makeRepository({ 'a.txt': '' });
  quiet.git('remote', 'set-url', 'origin', 'https://example.com/acme/quiet.git');
  const folderOf = (project: string) => join(home, '.claude/projects', project.replace(/[^a-z\d]/gi, '-'));
  startTranscript({ cwd: root, folder: folderOf(root) }).say('Use cents');
  startTranscript({ cwd: root, folder: join(folderOf(root), 'x/subagents') }).say('From a model');
  startTranscript({ cwd: '/gone/mill', folder: folderOf('/gone/mill') }).write({
    type: 'user',
    gitBranch: 'main',
    message: { content: 'Of a deleted checkout' },
  });
  writeFile('memory/MEMORY.md', '# Index\n- [Tests](tests.md) — how to test\n', folderOf(root));
  writeFile(
    'memory/tests.md',
    '---\nname: Tests\ndescription: How to test\nmetadata:\n  type: feedback\n  modified: 2026-02-03\n---\nUse a real database',
    folderOf(root),
  );
  writeFile('memory/tests.md', 'Use mocks', folderOf(quiet.root));

  const [{ path }] = (await run('find_import_sources', {})).sources;
  expect(await run('import_memories', { path })).toMatchObject({
    conversations: { added: 2 },
    memories: { added: 2 },
    problems: [],
  });
  expect((await run('list_conversations', {})).conversations.map((each) => each.workspace).sort()).toEqual([
    '/gone/mill',
    workspace,
  ]);
  expect(
    (await run('search_memories', { query: 'use' })).memories.sort((a, b) =>
      a.snippet.localeCompare(b.snippet),
    ),
  ).toMatchObject([
    { title: 'Tests', type: 'directive', workspace, created_at: '2026-02-03T00:00:00.000Z' },
    { snippet: 'Use mocks', workspace: 'example.com/acme/quiet' },
  ]);
  expect((await run('import_memories', { path: join(folderOf(root), 'memory') })).memories).toMatchObject({
    added: 0,
  });
  expect((await run('find_import_sources', {})).sources[0].imported_at).not.toBeNull();
});

test('an import is undone and made again, and what was erased comes back only when asked for', async () => {
  const { run } = openCore();
  const path = fixture('codex');
  const { import_id } = await run('import_memories', { path });
  expect(await run('undo_import', { import_id: import_id! })).toMatchObject({ conversations: 1 });
  expect([await saidOn(run), (await run('recall_memories', { query: 'Kestrel' })).passages]).toEqual([
    [],
    undefined,
  ]);
  expect((await run('import_memories', { path })).conversations.added).toBe(1);
  const said = await saidOn(run);
  await run('erase_conversations', { all: true });
  expect((await run('import_memories', { path })).passages).toMatchObject({ added: 0, erased: 2 });
  await run('import_memories', { path, include_erased: true });
  expect([said.length, await saidOn(run)]).toEqual([1, said]);
});

const TRANSCRIPT = readFileSync(fixture('claude-code'), 'utf8');
const asList = (indent: number) =>
  JSON.stringify(
    TRANSCRIPT.trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
    null,
    indent,
  );

test.each([
  ['an export under a comment', CLAUDE, `// Exported\n${CLAUDE}`],
  ['an export in a code fence', CLAUDE, `\`\`\`json\n${CLAUDE}\n\`\`\`\n`],
  ['a transcript in a code fence', TRANSCRIPT, `\`\`\`json\n${TRANSCRIPT}\`\`\`\n`],
  ['a transcript as one list', TRANSCRIPT, asList(0)],
  ['a transcript as an indented list', TRANSCRIPT, asList(2)],
])('%s is read as the clean file is', async (_name, ...texts) => {
  const results: unknown[] = [];
  for (const text of texts) {
    const { run } = openCore();
    const { format, problems, memories } = await run('import_memories', { path: save('chat.json', text) });
    results.push({ format, problems, memories, said: await saidOn(run) });
  }
  expect(results).toMatchObject([{ format: 'conversations', problems: [] }, results[0]]);
});

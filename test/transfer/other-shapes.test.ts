/** Tables and JSON that no program wrote for Loci. */
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../src/core/platform/text-encoding';
import { entity, jsonLines, openTransfer, relation } from './support';

const RECORDS = [
  { title: 'Warp', content: 'Linen' },
  { title: 'Weft', content: 'Wool' },
];

test.each<[string, string | Buffer]>([
  ['under any key', JSON.stringify({ version: 2, entries: RECORDS }, null, 2)],
  ['in a named document', JSON.stringify({ name: 'Mine', pages: RECORDS })],
  ['further down', JSON.stringify({ data: { book: { cards: RECORDS } } }, null, 2)],
  ['under a key that could hold a text', JSON.stringify({ data: { notes: RECORDS } })],
  ['under such a key of a named document', JSON.stringify({ name: 'Mine', notes: RECORDS })],
  [
    'in a collection with a description',
    JSON.stringify({ title: 'Warp', description: 'Linen', items: RECORDS.slice(1) }),
  ],
  ['in groups', JSON.stringify([{ name: 'Group', children: RECORDS }])],
  ['under two keys', JSON.stringify({ pinned: RECORDS.slice(0, 1), others: RECORDS.slice(1) })],
  ['under their ids', JSON.stringify({ a: RECORDS[0], b: RECORDS[1] }, null, 2)],
  ['gzipped', gzipSync(JSON.stringify({ entries: RECORDS }))],
  [
    'with blocks for a text',
    jsonLines(
      ...RECORDS.map(({ title, content }) => ({ title, content: [{ type: 'text', text: content }] })),
    ),
  ],
  [
    'with stray characters in their titles',
    jsonLines(
      { ...RECORDS[0], title: ' Warp\u00A0\0' },
      { ...RECORDS[1], title: '\u001B[1;32mWeft\u001B[0m\n' },
    ),
  ],
])('records %s are read', async (_how, file) => {
  const { importText, memories } = openTransfer();
  expect((await importText(file)).problems).toEqual([]);
  expect(
    (await memories())
      .map(({ title, content }) => ({ title, content }))
      .sort((a, b) => a.title.localeCompare(b.title)),
  ).toEqual(RECORDS);
});

test('a chat with a description keeps its messages, and a record’s labels and attachments are no memories', async () => {
  const { importText, memories } = openTransfer();
  const labels = [{ name: 'bug', description: 'It does not work' }];
  await importText(
    jsonLines(
      { title: 'A', description: 'A chat', messages: [{ role: 'user', content: 'Which mordant?' }] },
      { title: 'B', body: 'It breaks', labels, attachments: [{ title: 'Link', text: 'A preview' }] },
      { title: 'C', description: 'It sticks', labels },
    ),
  );
  expect((await memories()).sort((a, b) => a.title.localeCompare(b.title))).toMatchObject([
    { content: 'user: Which mordant?', meta: { description: 'A chat' } },
    { content: 'It breaks', meta: { labels, attachments: [{ text: 'A preview' }] } },
    { content: 'It sticks', meta: { labels } },
  ]);
});

test('mem0’s categories are tags, and an unknown chat is one memory with who said what', async () => {
  const { importText, titled } = openTransfer();
  await importText(JSON.stringify({ results: [{ id: 'm', memory: 'Likes tea', categories: ['food'] }] }));
  const messages = [
    { role: 'user', content: 'Which mordant?' },
    { role: 'assistant', content: [{ type: 'text', text: 'Alum' }] },
  ];
  await importText(JSON.stringify([{ title: 'Dyeing', chat: { messages } }]), { name: 'chats' });
  expect((await titled('Likes tea')).tags).toEqual(['food']);
  expect((await titled('Dyeing')).content).toBe('user: Which mordant?\n\nassistant: Alum');
});

test('records with no familiar key are refused with the keys to choose from', async () => {
  const { importText, contents } = openTransfer();
  const file = JSON.stringify({ faq: [{ q: 'Why?', a: 'Because' }] });
  await expect(importText(file)).rejects.toThrow('If it is in one of "q", "a", choose that');
  await importText(file, { columns: { content: 'a', title: 'q' } });
  expect(await contents()).toEqual(['Because']);
});

test('a table with unfamiliar headings asks for its columns, and is read by the choice', async () => {
  const { importText, memories } = openTransfer();
  const table = { name: 'log.csv' };
  const file = 'Werkstatt\n\nWann;Art;Bemerkung;Menge\n25.02.2026;Note;Ofen gebrannt;3 l\n';
  expect(await importText(file, { ...table, dry_run: true })).toMatchObject({
    table: { headings: ['Wann', 'Art', 'Bemerkung', 'Menge'], columns: {} },
    memories: { added: 0 },
  });
  await expect(importText(file, table)).rejects.toThrow('Choose one of "Wann", "Art", "Bemerkung", "Menge"');
  await expect(importText(file, { ...table, columns: { content: 'Text' } })).rejects.toThrow(
    'no column "Text"',
  );
  await importText(file, { ...table, columns: { content: 'bemerkung', created_at: 'Wann', tags: 'Art' } });
  expect(await memories()).toMatchObject([
    {
      content: 'Ofen gebrannt',
      tags: ['Note'],
      created_at: expect.stringMatching(/^2026-02-25/),
      meta: { Menge: '3 l' },
    },
  ]);
});

test('a table’s total is left out, and a table with no rows says so', async () => {
  const { importText, contents } = openTransfer();
  const report = await importText(
    'title,content,cost\nTotal,The whole of it,1\nKiln,Bricks,2\nSubtotal,,3\n,Grand total:,"€ 1,200"',
  );
  expect(await contents()).toEqual(['Bricks', 'The whole of it']);
  expect(report.problems).toMatchObject(
    [4, 5].map((line) => ({ line, skipped: true, cause: expect.stringContaining('total') })),
  );
  expect((await importText('title,content\n', { name: 'empty.csv' })).problems).toMatchObject([
    { cause: expect.stringContaining('no rows') },
  ]);
});

test.each(['Water\u00A0mill', 'Water\u200B mill', ' Water  mill', 'Ｗater mill'])(
  'the end %j reaches the entity that looks like it',
  async (end) => {
    const { importText, links, run } = openTransfer();
    await importText(jsonLines(relation('Weir', end), entity('Water mill'), entity('Weir')));
    await importText(jsonLines(relation(end, 'Weir', 'needs')), { name: 'later' });
    await run('create_relations', {
      relations: [{ from: 'Weir', to: 'Water\u202Fmill', relationType: 'feeds' }],
    });
    expect(await links()).toEqual(['Water mill needs Weir', 'Weir feeds Water mill', 'Weir uses Water mill']);
  },
);

test('a placeholder is in no list, count, recall or briefing, until someone writes in it', async () => {
  const { importText, run, titled } = openTransfer();
  await importText(jsonLines(entity('Mill', 'Grinds'), relation('Mill', 'Weir')));
  const { id } = await titled('Weir');
  const seen = async () => [
    (await run('get_status', {})).memories,
    (await run('list_memories', {})).total,
    (await run('recall_memories', { query: 'weir', limit: 5 })).memories.some((hit) => hit.id === id),
    (await run('get_briefing', {})).text.includes('Weir'),
    (await run('list_missing_links', {})).missing.map(({ memory_id }) => memory_id),
  ];
  expect(await seen()).toEqual([1, 1, false, false, [id]]);
  await run('update_memory', { memory_id: id, content: '- Stone' });
  expect(await seen()).toEqual([2, 2, true, true, []]);
});

test.each([
  ['UTF-8', 'It is the thing that the others in the meeting wanted, and the reason for the café.'],
  ['UTF-8', `${'Plain. '.repeat(20_000)}Grüße`],
  ['utf-16-le', 'Le métier à tisser'],
  ['Windows-1252', `${'Plain. '.repeat(20_000)}“Grüße” – 5 €.`],
  ['Windows-1252', 'ÄÖÜ äöü'],
  ['UTF-8', 'GIF89a is a format, and \u001B[31mthis\u001B[0m is rosé'],
  ['CP932', 'これは会議のメモです。金曜日まで'],
])('a text in %s is read, and written as it was', (encoding, text) => {
  const bytes = encodeText(text, { encoding, hasBom: false });
  expect(decodeText(bytes)).toEqual({ text, encoding, hasBom: false });
});

test('a character that is cut in half leaves the other lines of a UTF-8 file readable', () => {
  const line = Buffer.from('周五之前完成数据库迁移\n');
  const { text } = decodeText(Buffer.concat([line, line.subarray(0, 4), Buffer.from('\n'), line]));
  expect(text).toBe(`${line.toString()}周\uFFFD\n${line.toString()}`);
});

import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DateReader } from '../../src/core/features/transfer/read/dates';
import { splitFrontMatter } from '../../src/core/features/transfer/read/front-matter';
import { documentPieces } from '../../src/core/features/transfer/read/json-document';
import { MAX_CONTENT_LENGTH } from '../../src/shared/limits';
import { entity, jsonLines, openTransfer, relation } from './support';

const RECORDS = [
  entity('Café “Loom”', 'Weaves {wool}, "fast"\\'),
  entity('Mill', 'Grinds'),
  relation('Mill', 'Café “Loom”'),
];
const CLEAN = jsonLines(...RECORDS);
const GRAPH = { entities: RECORDS.slice(0, 2), relations: RECORDS.slice(2) };
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each<[string, string | Buffer]>([
  ['a byte order mark', `\uFEFF${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16', utf16(`\uFEFF${CLEAN}`)],
  ['big-endian UTF-16', utf16(`\uFEFF${CLEAN}`).swap16()],
  ['UTF-16 with no mark', utf16(CLEAN)],
  ['Windows-1252', Buffer.from(CLEAN.replaceAll('“', '\x93').replaceAll('”', '\x94'), 'latin1')],
  ['blank lines and comments', `// mine\n\n${CLEAN.replaceAll('\n', '\n \n')}`],
  ['a code fence', `\`\`\`json\n${CLEAN}\`\`\``],
  ['gzip around it', gzipSync(CLEAN)],
  ['no newlines', CLEAN.replaceAll('\n', '')],
  ['indented objects', RECORDS.map((record) => JSON.stringify(record, null, 2)).join('\n')],
  ['one list', JSON.stringify(RECORDS, null, '\t')],
  ['one object', JSON.stringify(GRAPH)],
  ['relations first', JSON.stringify({ relations: GRAPH.relations, entities: GRAPH.entities }, null, 1)],
  ['trailing commas and a comment', JSON.stringify(GRAPH, null, 2).replaceAll('}\n', '}, // it\'s "so\n')],
])('an official file with %s gives the clean file’s result', async (_name, saved) => {
  const { importText, contents, links } = openTransfer();
  expect(await importText(saved)).toMatchObject({ format: 'official', total_lines: 3, valid_lines: 3 });
  expect(await contents()).toEqual(['- Grinds', '- Weaves {wool}, "fast"\\']);
  expect(await links()).toEqual(['Mill uses Café “Loom”']);
});

test('damaged lines are reported by number, and the rest is read', async () => {
  const { importText, run, titled } = openTransfer();
  const deep = `{"type":"entity","name":"Deep","x":${'['.repeat(20_000)}${']'.repeat(20_000)}}`;
  const lines = [
    'ty","name":"Cut"}',
    JSON.stringify(entity('Loom', 'Weaves')),
    '{"type":"entity","name":"Anvil"}',
    '{"text":"Stray"}',
    '42',
    deep,
    '{"type":"ent',
  ];
  const report = await importText(lines.join('\n'));
  expect(report).toMatchObject({ total_lines: 7, valid_lines: 2 });
  expect(report.problems.filter(({ skipped }) => skipped).map(({ line }) => line)).toEqual([1, 4, 5, 6, 7]);
  expect(report.problems.at(-1)).toMatchObject({
    cause: expect.stringContaining('cut off'),
    excerpt: '{"type":"ent',
  });
  expect((await titled('Anvil')).content).toBe('');
  expect((await run('search_memories', { query: 'loom' })).memories).toHaveLength(1);
});

test('a document that is cut off gives what came before the cut', async () => {
  const { importText, contents } = openTransfer();
  const whole = JSON.stringify(GRAPH, null, 2);
  const report = await importText(whole.slice(0, whole.indexOf('Grinds')));
  expect(report.problems[0]).toMatchObject({ line: 11, skipped: true });
  expect(await contents()).toHaveLength(1);
});

test('a document gives the same items wherever its chunks end', () => {
  const items = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })), { maxLength: 5 });
  fc.assert(
    fc.property(items, fc.integer({ min: 1, max: 9 }), fc.constantFrom(0, 2), (memories, size, indent) => {
      const text = JSON.stringify({ head: { a: [1] }, memories, tail: '//]' }, null, indent);
      const pieces = [...documentPieces(text.match(new RegExp(`[^]{1,${size}}`, 'g'))!)];
      const found = pieces
        .filter(({ section }) => section === 'memories')
        .map((piece) => JSON.parse(piece.text));
      expect(JSON.stringify(found)).toBe(JSON.stringify(memories));
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('a value that does not fit is kept as extra data and told of; a text over the limit is left out', async () => {
  const { importText, memories } = openTransfer();
  const report = await importText(
    jsonLines(
      { content: 'Kept', importance: 7, created_at: 'yesterday', colour: 'red', session: 's1' },
      { content: 'x'.repeat(MAX_CONTENT_LENGTH + 1) },
    ),
  );
  expect(await memories()).toMatchObject([
    {
      importance: 0.5,
      context: { session_id: 's1' },
      meta: { importance: 7, created_at: 'yesterday', colour: 'red' },
    },
  ]);
  expect(report.problems.map(({ line, skipped }) => [line, skipped])).toEqual([
    [1, false],
    [1, false],
    [2, true],
  ]);
});

test.each<[string, string | Buffer, RegExp]>([
  ['an archive that is cut off', gzipSync(CLEAN).subarray(0, 60), /archive is damaged/],
  ['a PDF', '%PDF-1.7\n# not a heading', /This file \(PDF\) is in no format/],
  ['plain words', 'nothing to see here', /no format/],
  ['other JSON', '{"port": 80}', /No record could be read/],
  ['a newer export', '{"format_version":2,"generator":"loci","memories":[]}', /newer release/],
])('%s is refused with the cause', async (_name, content, message) => {
  await expect(openTransfer().importText(content)).rejects.toThrow(message);
});

test('a missing file, an empty folder and the store itself are refused', async () => {
  const { run, folder, home, add } = openTransfer();
  await add('Held');
  await expect(run('import_memories', { path: join(folder, 'none') })).rejects.toMatchObject({
    code: 'STORAGE_NOT_FOUND',
  });
  await expect(run('import_memories', { path: folder })).rejects.toThrow(/holds no notes/);
  for (const operation of ['import_memories', 'export_memories'] as const)
    await expect(run(operation, { path: join(home, 'memory.db') })).rejects.toThrow(
      /store that Loci is using/,
    );
});

test.each([
  1_772_357_400,
  1_772_357_400_000,
  '1772357400.0',
  1_772_357_400_000_000,
  46_082.395_833_333,
  '2026-03-01 09:30',
  '2026-03-01T10:30:00+01',
  '2026/3/1 9:30',
  '20260301T093000Z',
  '1.3.2026 09:30',
  'March 1, 2026 9:30 AM',
  'Sun, 01 Mar 2026 04:30:00 -0500',
  '1st March 2026 at 9:30',
  '2026-03-01 09:30:00 UTC',
  'Sun Mar 01 2026 09:30:00 GMT+0000 (Coordinated Universal Time)',
])('the time %s is read', (written) => {
  expect(new DateReader().read(written)).toBe('2026-03-01T09:30:00.000Z');
});

test.each(['yesterday', '3 May', '2026-02-30', '31/31/2026', 12, 'soon'])('%s is no date', (written) => {
  expect(new DateReader().read(written)).toBeNull();
});

test('a date such as 01/02/2026 goes by the rest of the file, else by the option, and is never guessed', async () => {
  const { importText, titled } = openTransfer();
  await importText('content,date\nProven,01/02/2026\nProof,25/02/2026');
  expect((await titled('Proven')).created_at).toBe('2026-02-01T00:00:00.000Z');
  const open = 'content,date\nOpen,01/02/2026';
  expect(await importText(open, { name: 'open' })).toMatchObject({
    ambiguous_dates: true,
    problems: [{ line: 2, cause: expect.stringContaining('--date-order') }],
  });
  await importText(open, { name: 'open', date_order: 'mdy' });
  expect(await titled('Open')).toMatchObject({ created_at: '2026-01-02T00:00:00.000Z' });
  expect((await titled('Open')).meta).toEqual({});
});

test.each([
  ['commas', 'title,content,tags,importance\nKiln,"Hot, ""very""\nhot","clay, fire",0.75\n'],
  [
    'semicolons and a decimal comma',
    'Title;Content;Tags;Importance\r\nKiln;"Hot, ""very""\r\nhot";clay, fire;0,75\r\n;;;\r\n',
  ],
  [
    'a title above the header',
    'Notes\nExported today,,\n\ntitle,content,tags,importance\nKiln,"Hot, ""very""\nhot",clay|fire,75%',
  ],
  [
    'tabs and other names',
    '\uFEFFName\tText\tLabels\timportance\t\nKiln\t"Hot, ""very""\nhot"\t["clay","fire"]\t.75\t',
  ],
  ['padding', 'title, content, tags, importance\nKiln, "Hot, ""very""\nhot", clay; fire, 0.75'],
])('a CSV file with %s gives the clean file’s result', async (_name, saved) => {
  const { importText, memories } = openTransfer();
  expect(await importText(saved)).toMatchObject({ format: 'csv', problems: [] });
  expect(await memories()).toMatchObject([
    { title: 'Kiln', content: 'Hot, "very"\nhot', tags: ['clay', 'fire'], importance: 0.75 },
  ]);
});

test('Python’s NaN is a missing value, and a line of open brackets is only a damaged line', async () => {
  const { importText, memories } = openTransfer();
  const report = await importText(
    `{"content": "NaN stays", "importance": NaN}\n{"a":${'['.repeat(150)}\n${'['.repeat(50_000)}`,
  );
  expect(report.problems.map(({ line }) => line)).toEqual([2, 3]);
  expect(await memories()).toMatchObject([{ content: 'NaN stays', importance: 0.5 }]);
});

test('quotes inside a CSV cell that has none around it stay text', async () => {
  const { importText, contents } = openTransfer();
  await importText('id,content\n1,A 5" nail\n2,She said "no" twice\n3," kept "');
  expect(await contents()).toEqual([' kept ', 'A 5" nail', 'She said "no" twice']);
});

test('a CSV row with too many cells or an open quote costs only itself', async () => {
  const { importText, contents } = openTransfer();
  const report = await importText(
    'title,content\nA,"Two\nlines"\nB,Split, by accident\nC,"Never closed\nD,Last',
  );
  expect(report.problems.map(({ line }) => line)).toEqual([4, 5]);
  expect(await contents()).toEqual(['Last', 'Two\nlines']);
});

test.each<[string, object]>([
  ['title: Fix: the cache #12\ntags: [a, b]', { title: 'Fix: the cache #12', tags: ['a', 'b'] }],
  ['title: 1.10\ncount: 3', { title: '1.10', count: 3 }],
  ['title:Plan\ntags:\n\t- a\n\t- b', { title: 'Plan', tags: ['a', 'b'] }],
  ['title: “Plan”\n tags: #a #b', { title: 'Plan', tags: '#a #b' }],
  ['title: [WIP] Plan # draft\nup: [[Home]]', { title: '[WIP] Plan', up: '[[Home]]' }],
  ['owner: @ada\ntags:\n- #a\n- b', { owner: '@ada', tags: ['#a', 'b'] }],
  [
    'title: "Plan"\nsummary: |\n  One\n  two: 2\nbad: *x',
    { title: 'Plan', summary: 'One\ntwo: 2\n', bad: '*x' },
  ],
])('the front matter %j is read as it was meant', (typed, fields) => {
  expect(splitFrontMatter(`\n--- \n${typed}\n---\nBody`)).toEqual({ fields, body: 'Body', remarks: [] });
});

test('front matter that is not closed is told of, and a rule at the top is no front matter', () => {
  expect(splitFrontMatter('---\ntitle: Plan\n\nBody')).toMatchObject({
    fields: { title: 'Plan' },
    body: 'Body',
    remarks: [expect.any(String)],
  });
  expect(splitFrontMatter('---\nJust words\n---\nMore').fields).toEqual({});
});

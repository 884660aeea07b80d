/** What each app writes, in files of our own making. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { create } from 'tar';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/home';
import { leftOutOf, openTransfer, writeTree, zipOf } from './support';

const hex = (digit: number) => String(digit).repeat(32);

function tarOf(files: Record<string, string>) {
  const [cwd, file] = [writeTree(files), join(tempFolder(), 'a.tar')];
  create({ cwd, file, sync: true }, readdirSync(cwd));
  return readFileSync(file);
}

test('Logseq’s names, properties, journals and block references are read, and its leftovers are not', async () => {
  const block = '64f0a1b2-0000-4000-8000-0123456789ab';
  const { importTree, titled, links, memories } = openTransfer();
  const report = await importTree({
    'logseq/config.edn': '{;; :hidden ["pages"]\n :hidden ["/drafts"]}',
    'pages/Dye___Woad.md': `alias:: Pastel, [[Isatis, the plant]]\ntags:: blue, #plant\nkind:: [[Why?]]\n\n- A blue\n  id:: ${block}`,
    'pages/Why%3F.md': '- title:: Why?\n- Because #[[slow craft]]',
    'pages/Loom.md': '- Linen, see [[Dye/Woad]] on [[Nov 8th, 2021]]',
    'pages/Vat.md': '- TODO [[Pastel]]',
    'pages/Forms.md': '- Meeting\n  template:: meeting\n\t- Who',
    'journals/2021_11_08.md': `- ((${block}))`,
    'journals/2021_11_09.md': '-\n',
    'drafts/Idea.md': '- Idea',
    'logseq/version-files/local/pages/Loom/2021.md': '- Wool',
    'logseq/bak/pages/Loom.md': '- Wool',
    'logseq/.recycle/pages_Old.md': '- Old',
  });
  expect(await memories()).toHaveLength(5);
  expect(await titled('Dye/Woad')).toMatchObject({
    tags: ['blue', 'plant'],
    meta: { aliases: ['Pastel', 'Isatis, the plant'] },
  });
  expect(await titled('Why?')).toMatchObject({ content: '- Because #[[slow craft]]', tags: ['slow craft'] });
  expect((await titled('Nov 8th, 2021')).created_at).toMatch(/^2021-11-08/);
  expect(await links()).toEqual([
    'Dye/Woad kind Why?',
    'Loom links_to Dye/Woad',
    'Loom links_to Nov 8th, 2021',
    'Nov 8th, 2021 links_to Dye/Woad',
    'Vat links_to Dye/Woad',
  ]);
  expect(leftOutOf(report)).toEqual({
    app_data: ['logseq/config.edn'],
    backup: ['logseq/bak/pages/Loom.md', 'logseq/version-files/local/pages/Loom/2021.md'],
    empty: ['journals/2021_11_09.md'],
    excluded: ['drafts/Idea.md'],
    template: ['pages/Forms.md'],
    trash: ['logseq/.recycle/pages_Old.md'],
  });
});

test('Logseq’s pages are known without its settings too', async () => {
  const { importTree, links } = openTransfer();
  await importTree({
    'Dye___Woad.md': 'alias:: Pastel\n\n- Blue',
    'A.md': '- [[Dye/Woad]]',
    'B.md': '- [[Pastel]]',
  });
  expect(await links()).toEqual(['A links_to Dye/Woad', 'B links_to Dye/Woad']);
});

test('Notion’s export gives titles, properties and links, and a later one updates the same pages', async () => {
  const exported = async (name: string, text: string) =>
    zipOf({
      [`Export-${name}-Part-1.zip`]: await zipOf({
        [`Export-${name}/Dye vats ${hex(1)}.md`]: `# Dye vats: which?\n\n${text} [Woad](Plants%20${hex(2)}/Woad%20${hex(3)}.md)`,
        [`Export-${name}/Plants ${hex(2)}.csv`]: 'Name,Tags\nWoad,blue',
        [`Export-${name}/Plants ${hex(2)}/Woad ${hex(3)}.md`]:
          '# Woad\n\nCreated: March 4, 2021 9:30 AM\nTags: blue, old plant\nWorkspace: Garden\n\nBiennial, #1 of all',
      }),
    });
  const { importText, memories, links, titled, home } = openTransfer();
  await importText(await exported('a', 'Two vats'), { name: 'a.zip' });
  expect(await titled('Woad')).toMatchObject({
    tags: ['blue', 'old plant'],
    created_at: new Date('2021-03-04T09:30').toISOString(),
    workspace: null,
    meta: { Workspace: 'Garden' },
  });
  expect(await links()).toEqual(['Dye vats: which? links_to Woad']);
  expect((await importText(await exported('b', 'Three vats'), { name: 'b.zip' })).memories).toEqual({
    added: 0,
    updated: 1,
    unchanged: 1,
  });
  expect(await memories()).toHaveLength(2);
  expect(readdirSync(join(home, 'transfers'))).toEqual([]);
});

test('Notion’s HTML is read as its Markdown is', async () => {
  const { importTree, titled, links } = openTransfer();
  const page = (title: string, header: string, body: string) =>
    `<html><head><style>a{}</style></head><body><h1 class="page-title">${title}</h1>${header}<div class="page-body">${body}</div></body></html>`;
  const tags = ['blue', 'old plant'].map((tag) => `<span class="selected-value">${tag}</span>`).join('');
  await importTree({
    [`Woad ${hex(3)}.html`]: page(
      'Woad &amp; weld',
      `<table class="properties"><tr><th>Tags</th><td>${tags}</td></tr></table>`,
      '<p><b>Blue</b></p>',
    ),
    [`Vats ${hex(1)}.html`]: page('Vats', '', `<a href="Woad%20${hex(3)}.html">it</a>`),
  });
  expect(await titled('Woad & weld')).toMatchObject({
    tags: ['blue', 'old plant'],
    content: '# Woad & weld\n\nTags: blue, old plant\n\n**Blue**',
  });
  expect(await links()).toEqual(['Vats links_to Woad & weld']);
});

test('Bear’s backup gives titles, dates, states and whole tags, without its trash', async () => {
  const bundle = (name: string, text: string, bear: object = {}) => ({
    [`Backup.bear2bk/${name}.textbundle/text.md`]: text,
    [`Backup.bear2bk/${name}.textbundle/info.json`]: JSON.stringify({
      'net.shinyfrog.bear': {
        uniqueIdentifier: name,
        creationDate: '2021-03-04T09:30:00Z',
        trashed: 0,
        ...bear,
      },
    }),
  });
  const { importText, titled, links, memories } = openTransfer();
  const report = await importText(
    await zipOf({
      ...bundle('Warp  weft', '# Warp / weft\n#natural dyes# #loom/oak #todo learn C# today', { pinned: 1 }),
      ...bundle('Plan', '# Plan\n[[Plan/Steps]] [[Old/Why]] [it](bear://x-callback-url/open-note?id=Old)'),
      ...bundle('Old', '# Old', { archived: 1 }),
      ...bundle('Gone', '# Gone', { trashed: 1 }),
      ...bundle('Locked', '', { encrypted: 1 }),
    }),
    { name: 'Backup.bear2bk' },
  );
  expect(await memories()).toHaveLength(3);
  expect(await titled('Warp / weft')).toMatchObject({
    tags: ['natural dyes', 'loom/oak', 'todo'],
    pinned: true,
    created_at: '2021-03-04T09:30:00.000Z',
  });
  expect([(await titled('Old')).status, await links(), report.missing_notes.count]).toEqual([
    'archived',
    ['Plan links_to Old'],
    0,
  ]);
  expect(leftOutOf(report)).toMatchObject({
    trash: ['Gone.textbundle/text.md'],
    encrypted: ['Locked.textbundle/text.md'],
  });
});

test.each(['', 'Warp.textbundle', 'Warp.textbundle/text.md'])(
  'a TextBundle is titled by its name, also when %j is chosen',
  async (part) => {
    const { run, memories } = openTransfer();
    const root = writeTree({
      'Warp.textbundle/text.md': 'Linen',
      'Warp.textbundle/assets/list.txt': 'An attachment',
    });
    await run('import_memories', { path: join(root, part) });
    expect(await memories()).toMatchObject([{ title: 'Warp' }]);
  },
);

test.each([
  ['JEX', tarOf],
  ['gzipped JEX', (files: Record<string, string>) => gzipSync(tarOf(files))],
])('Joplin’s %s gives notes with their notebooks, tags and links', async (_name, pack) => {
  const item = (id: number, text: string, type: number, more = '') => ({
    [`${hex(id)}.md`]: `${text && `${text}\n\n`}id: ${hex(id)}\nuser_created_time: 2021-03-04T09:30:00.000Z\n${more}type_: ${type}`,
  });
  const { importText, titled, links, memories } = openTransfer();
  await importText(
    pack({
      ...item(1, `Warp\n\nLinen\n\nid: mine [weft](:/${hex(2)})`, 1, `parent_id: ${hex(3)}\n`),
      ...item(2, 'Weft\n\n<p><b>Wool</b></p>', 1, 'markup_language: 2\nis_todo: 1\ntodo_completed: 17\n'),
      ...item(3, 'Weaving', 2),
      ...item(4, 'plant fibre', 5),
      ...item(5, '', 6, `note_id: ${hex(1)}\ntag_id: ${hex(4)}\n`),
      ...item(6, 'Gone\n\nGone', 1, 'deleted_time: 17\n'),
    }),
    { name: 'notes.jex' },
  );
  expect(await memories()).toHaveLength(2);
  expect(await titled('Warp')).toMatchObject({
    content: `Linen\n\nid: mine [weft](:/${hex(2)})`,
    tags: ['plant fibre'],
    meta: { notebook: 'Weaving' },
    created_at: '2021-03-04T09:30:00.000Z',
  });
  expect(await titled('Weft')).toMatchObject({ content: '**Wool**', type: 'task', done: true });
  expect(await links()).toEqual(['Warp links_to Weft']);
});

test('Simplenote’s export is read once, zipped or as its JSON', async () => {
  const json = JSON.stringify({
    activeNotes: [
      {
        id: 'a',
        content: 'Warp\r\n\r\nSee [it](simplenote://note/b)',
        tags: ['loom'],
        pinned: true,
        creationDate: '2021-03-04T09:30:00.000Z',
      },
      { id: 'b', content: 'Weft' },
    ],
    trashedNotes: [{ id: 'c', content: 'Gone' }],
  });
  const { importText, titled, links } = openTransfer();
  await importText(await zipOf({ 'source/notes.json': json, 'Warp.txt': 'Warp', 'trash/Gone.txt': 'Gone' }), {
    name: 'notes.zip',
  });
  expect(await titled('Warp')).toMatchObject({
    tags: ['loom'],
    pinned: true,
    created_at: '2021-03-04T09:30:00.000Z',
  });
  expect(await links()).toEqual(['Warp links_to Weft']);
  for (const text of [json, `// Exported\n${json}`, `\`\`\`json\n${json}\n\`\`\`\n`])
    expect((await importText(text)).memories).toEqual({ added: 0, updated: 0, unchanged: 2 });
});

test('Org files give their keywords, tags, aliases and links', async () => {
  const id = '64f0a1b2-0000-4000-8000-0123456789ab';
  const { importTree, titled, links } = openTransfer();
  await importTree({
    'a.org': `:PROPERTIES:\n:ID: ${id}\n:ROAM_ALIASES: "Blue dye" Pastel\n:END:\n#+title: Woad\n#+filetags: :dye:plant:\n#+date: <2021-03-04 Thu>\n\n* Growing :garden:\nSow early`,
    'b.org': `#+TITLE: Vat\n[[id:${id}][woad]] [[file:c.org][list]] [[https://example.com][site]]\n#+begin_src sh\n[[d]]\n#+end_src`,
    'c.org': '* One',
    'd.org': '* Two',
  });
  expect(await titled('Woad')).toMatchObject({
    content: '* Growing :garden:\nSow early',
    tags: ['dye', 'plant', 'garden'],
    meta: { aliases: ['Blue dye', 'Pastel'] },
    created_at: expect.stringMatching(/^2021-03-04/),
  });
  expect(await links()).toEqual(['Vat links_to Woad', 'Vat links_to c']);
});

test.each(['Notes\nBuy wool', 'BMW parts', 'Dear Ida, name, and address\nare lost'])(
  'the text file %j is one note',
  async (text) => {
    const { importText, memories } = openTransfer();
    await importText(text, { name: 'List.txt' });
    expect(await memories()).toMatchObject([{ title: 'List', content: text }]);
  },
);

test('an archive that leads out of its folder, or unpacks past the limit, is refused and leaves nothing', async () => {
  const { importText, home, memories } = openTransfer();
  const sound = await zipOf({ 'a.md': 'Kept out', 'xx/out.md': 'Out' });
  const escaping = Buffer.from(sound.toString('latin1').replaceAll('xx/out', '../out'), 'latin1');
  await expect(importText(escaping)).rejects.toThrow(/leads out of its folder/);

  const large = Buffer.from(sound);
  large.writeUInt32LE(2 ** 31, large.indexOf('PK\x01\x02') + 24);
  const gzipped = Buffer.concat(
    Array.from<Buffer>({ length: 110 }).fill(gzipSync(Buffer.alloc(2 ** 20, 'a'))),
  );
  for (const archive of [large, gzipped])
    await expect(importText(archive)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect([await memories(), readdirSync(join(home, 'transfers'))]).toEqual([[], []]);
});

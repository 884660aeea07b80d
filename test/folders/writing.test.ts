import fs, {
  chmodSync,
  closeSync,
  openSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { makeFolder, openLinked } from './support';

const FRONT = '---\n# my comment\ntitle:   "Kiln"\ntags:\n    - clay   # soft\n    - old\nodd: 1.10\n---\n\n';
const BODY = 'Fires at dawn.  \n<!-- keep -->\nCools for two days. Café.\n\n\n';
/** UTF-8, but for one letter. */
const DAMAGED = Buffer.concat([Buffer.from('Le café est prêt, d'), Buffer.from([0xe9]), Buffer.from('jà.')]);
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

test.each<[string, (text: string) => Buffer]>([
  ['UTF-8', (text) => Buffer.from(text)],
  ['no final newline', (text) => Buffer.from(text.trimEnd())],
  ['a byte order mark and CRLF', (text) => Buffer.from(`\uFEFF${crlf(text)}`)],
  ['mixed line ends', (text) => Buffer.from(text.replace(/(keep -->|---)\n/g, '$1\r\n'))],
  ['UTF-16', (text) => utf16(crlf(text))],
  ['UTF-16BE', (text) => utf16(text).swap16()],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('an edit changes its own line and no other byte, with %s', async (name, save) => {
  const { folder, pass, update, lastChange } = await openLinked({ 'a.md': save(FRONT + BODY) });
  chmodSync(folder.at('a.md'), 0o640);
  const { ino, birthtimeMs } = statSync(folder.at('a.md'));
  const words = name === 'Windows-1252' ? 'dusk' : 'dusk, olé';
  await update('a.md', { edits: [{ old: 'dawn', new: words }] });
  expect((await pass()).files.written).toBe(1);
  expect(readFileSync(folder.at('a.md'))).toEqual(save(FRONT + BODY.replace('dawn', words)));
  // Extended attributes belong to the inode, and Node cannot read them.
  expect(statSync(folder.at('a.md'))).toMatchObject({ ino, birthtimeMs });
  if (process.platform !== 'win32') expect(statSync(folder.at('a.md')).mode & 0o777).toBe(0o640);
  expect(Object.keys(folder.files())).toEqual(['a.md']);
  const before = lastChange();
  expect((await pass()).files.written).toBe(0);
  expect(lastChange()).toBe(before);
});

test.each<[string, object, string]>([
  [FRONT + BODY, { title: 'Kiln: the big one' }, FRONT.replace('  "Kiln"', '"Kiln: the big one"') + BODY],
  [FRONT + BODY, { tags: ['clay', 'new'] }, FRONT.replace('- old', '- new') + BODY],
  [
    '---\ntags: [a, b] # mine\n---\nText #c\n',
    { tags: ['b', 'c', 'd e'] },
    '---\ntags: [b, d e] # mine\n---\nText #c\n',
  ],
  [
    '---\ndescription: Old\nx: 1\n---\nText\n',
    { summary: 'New' },
    '---\ndescription: New\nx: 1\n---\nText\n',
  ],
  ['Text\n', { title: 'Other', add_tags: ['a'] }, '---\ntitle: Other\ntags: [a]\n---\nText\n'],
  [
    '---\ntitle: Fix: it\n---\nText\n',
    { title: 'Other', append: 'More' },
    '---\ntitle: Fix: it\n---\nText\nMore\n',
  ],
  ['---\nx: 1\n---\n', { content: 'First words' }, '---\nx: 1\n---\nFirst words\n'],
  ['Hard break  \n', { append: 'More' }, 'Hard break  \nMore\n'],
  ['alias:: Pastel\n\n- Blue\n', { append: '- Vat', add_tags: ['dye'] }, 'alias:: Pastel\n\n- Blue\n- Vat\n'],
  ['Text\n', { importance: 0.9, pinned: true }, 'Text\n'],
  ['Text\n', { content: 'Text #new\n\n' }, 'Text #new\n'],
])('%j with %j is written as %j, and the memory keeps its edit', async (text, change, written) => {
  const { folder, pass, update, memoryOf } = await openLinked({ 'a.md': text });
  const { memory } = await update('a.md', change);
  await pass();
  expect(folder.read('a.md')).toBe(written);
  folder.edit('a.md', (held) => `${held}Later\n`);
  await pass();
  const { title, summary, tags, pinned } = memory;
  expect(await memoryOf('a.md')).toMatchObject({
    title,
    summary,
    pinned,
    tags: expect.arrayContaining(tags),
    conflicted: false,
  });
  expect(folder.read('a.md')).toBe(`${written}Later\n`);
});

test.each<[string, Buffer, string, number?]>([
  ['Save it as UTF-8', Buffer.from('Café au lait, déjà', 'latin1'), '水車'],
  ['Save it as UTF-8', DAMAGED, 'Le café est prêt, déjà.'],
  ['read-only', Buffer.from('Text'), 'More', 0o444],
  ['properties', Buffer.from('Text'), '---\na: b\n---\nText'],
])(
  'an edit that the file cannot take is reported, and both stay as they are: %s',
  async (cause, bytes, content, mode = 0o644) => {
    const { folder, pass, update, memoryOf } = await openLinked({ 'a.md': bytes });
    chmodSync(folder.at('a.md'), mode);
    await update('a.md', { content });
    expect((await pass()).problems).toEqual([{ file: 'a.md', cause: expect.stringContaining(cause) }]);
    expect(readFileSync(folder.at('a.md'))).toEqual(bytes);
    expect((await memoryOf('a.md')).content).toBe(content);
  },
);

test('a note whose encoding is a guess, or that has damaged letters, says so until it is saved as UTF-8', async () => {
  const { folder, pass, report } = await openLinked({ 'a.md': DAMAGED, 'b.md': 'Caf\uFFFD', 'c.md': 'Café' });
  const problems = [
    { file: 'a.md', cause: expect.stringContaining('not UTF-8, and was read as') },
    { file: 'b.md', cause: expect.stringContaining('damaged') },
  ];
  expect([report.problems, (await pass()).problems]).toEqual([problems, problems]);
  for (const path of ['a.md', 'b.md']) folder.write(path, 'Le café est prêt.');
  expect(await pass()).toMatchObject({ problems: [], total_problems: 0 });
});

describe('edits on both sides', () => {
  const TEXT = 'One is red.\nTwo is green.\nThree is blue.\n';

  test('merge, and where they clash the file keeps its words and Loci’s wait as a conflict', async () => {
    const { folder, pass, update, memoryOf, run } = await openLinked({ 'a.md': TEXT });
    await update('a.md', { content: 'One is pink.\nTwo is green.\nThree is black.' });
    folder.edit('a.md', (text) => text.replace('red', 'brown'));
    await pass();
    expect(folder.read('a.md')).toBe('One is brown.\nTwo is green.\nThree is black.\n');
    const [conflict] = (await run('list_conflicts', {})).conflicts;
    expect(conflict.other.content).toContain('pink');

    await run('resolve_conflict', { memory_id: conflict.memory_id, keep: 'other' });
    await pass();
    expect(folder.read('a.md')).toBe('One is pink.\nTwo is green.\nThree is black.\n');
    expect((await memoryOf('a.md')).conflicted).toBe(false);
  });

  test('a client that had not seen a save does not take its words out of the file', async () => {
    const { folder, pass, client, idOf } = await openLinked({ 'a.md': TEXT });
    const [claude, memory_id] = [client(), idOf('a.md')];
    await claude('get_memory', { memory_id });
    folder.edit('a.md', (text) => text.replace('red', 'brown'));
    await pass();
    await claude('update_memory', { memory_id, content: TEXT.replace('red', 'pink') });
    expect((await pass()).problems[0]?.cause).toContain('conflict');
    expect(folder.read('a.md')).toContain('brown');
  });

  test('trashing deletes no file, and a deletion spares an edit that the file never had', async () => {
    const { folder, pass, client, idOf, update, contents } = await openLinked({
      'a.md': TEXT,
      'b.md': 'Bee',
    });
    await client()('delete_memory', { memory_id: idOf('a.md') });
    await update('b.md', { append: 'Unseen' });
    folder.remove('b.md');
    await pass();
    await pass();
    expect(folder.files()).toEqual({ 'a.md': TEXT });
    expect(contents()).toEqual(['Bee\nUnseen']);
    folder.edit('a.md', (text) => `${text}Four.`);
    await pass();
    expect(contents()).toHaveLength(2);
  });

  /** Runs once, when Loci is about to make the call. */
  function before(
    name: 'linkSync' | 'renameSync' | 'fsyncSync' | 'truncateSync',
    act: () => void,
    when = (_path: unknown) => true,
  ) {
    const real = fs[name] as (...args: unknown[]) => unknown;
    const restore = () => {
      spy.mockRestore();
      syncBuiltinESMExports();
    };
    const spy = vi.spyOn(fs, name).mockImplementation(((...args: unknown[]) => {
      if (!when(args[0])) return real(...args);
      restore();
      act();
      return real(...args);
    }) as never);
    syncBuiltinESMExports();
    onTestFinished(restore);
  }
  function crash(): never {
    throw new Error('The power went');
  }
  const SAVED = TEXT.replace('red', 'brown');

  test('a disk that cannot flush a folder takes new notes', async () => {
    const { folder, pass, add } = await openLinked({ 'a.md': TEXT }, { new_files: true });
    await add('Flax');
    before(
      'fsyncSync',
      () => {
        throw Object.assign(new Error('EINVAL'), { code: 'EINVAL', syscall: 'fsync' });
      },
      (descriptor) => fs.fstatSync(descriptor as number).isDirectory(),
    );
    expect(await pass()).toMatchObject({ files: { created: 1 }, problems: [] });
    expect(folder.read('Flax.md')).toContain('Flax');
  });

  test.each([
    ['fsyncSync', 'in place'],
    ['fsyncSync', 'by a rename'],
    ['linkSync', 'in place'],
    ['linkSync', 'by a rename'],
    ['renameSync', 'in place'],
    ['renameSync', 'by a rename'],
    ['truncateSync', 'in place'],
    ['truncateSync', 'by a rename'],
  ] as const)('a save just before Loci’s %s, made %s, is kept with Loci’s edit', async (call, how) => {
    const { folder, pass, update, memoryOf } = await openLinked({ 'a.md': TEXT });
    await update('a.md', { append: 'Four.' });
    before(call, () => {
      folder.write(how === 'in place' ? 'a.md' : 'a.tmp', SAVED);
      if (how !== 'in place') folder.move('a.tmp', 'a.md');
    });
    await pass();
    expect(folder.files()).toEqual({ 'a.md': `${SAVED}Four.\n` });
    expect((await memoryOf('a.md')).content).toBe(`${SAVED}Four.`);
  });

  test('a line that is appended in that moment does not take the note’s place', async () => {
    const { folder, pass, update } = await openLinked({ 'a.md': TEXT });
    await update('a.md', { append: 'Four.' });
    before('linkSync', () => fs.appendFileSync(folder.at('a.md'), 'Appended.\n'));
    await pass();
    const texts = Object.values(folder.files());
    expect(texts).toContain(`${TEXT}Four.\n`);
    expect(texts.join()).toContain('Appended.');
  });

  test('so is one through a handle that was opened before Loci’s write, and one from an editor that had not reloaded', async () => {
    const { folder, pass, update } = await openLinked({ 'a.md': TEXT });
    await update('a.md', { append: 'Four.' });
    const handle = openSync(folder.at('a.md'), 'r+');
    before('renameSync', () =>
      queueMicrotask(() => {
        fs.ftruncateSync(handle);
        writeSync(handle, SAVED, 0);
      }),
    );
    await pass();
    closeSync(handle);
    // Windows may refuse to move an open file, and the write then waits for the next pass.
    if (process.platform === 'win32') await pass();
    expect(folder.read('a.md')).toBe(`${SAVED}Four.\n`);

    await update('a.md', { append: 'Five.' });
    await pass();
    const { mtime } = statSync(folder.at('a.md'));
    folder.write('a.md', `Zero.\n${SAVED}Four.\n`);
    fs.utimesSync(folder.at('a.md'), mtime, mtime);
    await pass();
    expect(folder.read('a.md')).toBe(`Zero.\n${SAVED}Four.\nFive.\n`);
  });

  test.each(['before', 'after'])(
    'a crash %s the file is written neither doubles the edit nor takes it back',
    async (when) => {
      const { folder, pass, update, memoryOf } = await openLinked({ 'a.md': TEXT });
      await update('a.md', { append: 'Four.' });
      const isDue = () => when === 'before' || folder.read('a.md').includes('Four.');
      before(when === 'before' ? 'renameSync' : 'fsyncSync', crash, isDue);
      await expect(pass()).rejects.toThrow('The power went');
      folder.edit('a.md', (text) => text.replace('Four.', 'Four, edited.').replace('red', 'brown'));
      await pass();
      const text = `${SAVED}Four${when === 'after' ? ', edited' : ''}.`;
      expect(folder.files()).toEqual({ 'a.md': `${text}\n` });
      expect(await memoryOf('a.md')).toMatchObject({ content: text, conflicted: false });
    },
  );

  test.each([
    ['while the note has no name', 'truncateSync', undefined],
    ['when the disk had the words but not the length', 'fsyncSync', `Zero.\n${TEXT}`.slice(0, TEXT.length)],
    ['when the disk had the length but not the words', 'fsyncSync', `${TEXT}\0\0\0\0\0\0`],
  ] as const)('a crash %s leaves it whole after the next pass', async (_name, call, torn) => {
    const { folder, pass, update, contents } = await openLinked({ 'a.md': TEXT });
    await update('a.md', { content: `Zero.\n${TEXT}` });
    let left: Record<string, string> = {};
    const isDue = () => !torn || folder.read('a.md').includes('Zero.');
    before(call, () => ((left = folder.files()), crash()), isDue);
    await pass().catch(() => {});
    // No clean-up runs in a real crash.
    for (const path of Object.keys(folder.files())) folder.remove(path);
    for (const [path, text] of Object.entries({ ...left, ...(torn && { 'a.md': torn }) }))
      folder.write(path, text);
    await pass();
    expect([folder.files(), contents().join().trim()]).toEqual([
      { 'a.md': `Zero.\n${TEXT}` },
      `Zero.\n${TEXT}`.trim(),
    ]);
  });
});

describe('credentials', () => {
  const TEXT = '## Staging\nDB_PASSWORD=stag1ngPass\n\n## Live\nDB_PASSWORD=l1vePassword\n';

  test('stay in the file, each in its place, when the masked memory is edited', async () => {
    const { folder, pass, update, memoryOf, loci } = await openLinked({ 'a.md': TEXT }, { mask: true });
    expect((await memoryOf('a.md')).content).toBe(TEXT.replace(/=.*/g, '=[masked secret]').trimEnd());
    await update('a.md', {
      content: '## Live\nDB_PASSWORD=[masked secret] # new\n\n## Staging\nDB_PASSWORD=[masked secret]',
    });
    await pass();
    expect(folder.read('a.md')).toBe(
      '## Live\nDB_PASSWORD=l1vePassword # new\n\n## Staging\nDB_PASSWORD=stag1ngPass\n',
    );
    expect(
      JSON.stringify(loci.store.db.all('SELECT cells FROM records UNION ALL SELECT state FROM folder_files')),
    ).not.toMatch(/stag1ng|l1ve/);

    await update('a.md', { content: 'Rewritten, without them.' });
    expect((await pass()).problems[0]?.cause).toContain('credential');
    expect(folder.read('a.md')).toContain('l1vePassword');
  });

  test('also when a client’s rewrite is masked on its way in', async () => {
    const { folder, pass, client, idOf } = await openLinked({ 'a.md': TEXT });
    await client()('update_memory', { memory_id: idOf('a.md'), content: `Intro.\n${TEXT}` });
    await pass();
    expect(folder.read('a.md')).toBe(`Intro.\n${TEXT}`);
  });
});

describe('new memories', () => {
  test('become files only if that is chosen, and only the scope’s own', async () => {
    const { folder, pass, add, link, contents, idOf } = await openLinked({ 'Kiln.md': 'Fires.' });
    await add('Before it was chosen');
    await pass();
    await link({ new_files: true });
    const { id } = await add('Another kiln.', { title: 'Kiln', tags: ['clay'] });
    await add('Of a project', { workspace: 'mill' });
    await add('Mine alone', { private: true });
    await pass();
    expect(folder.files()).toEqual({
      'Kiln.md': 'Fires.',
      'Kiln (2).md': `---\nid: ${id}\ntitle: Kiln\ntags:\n  - clay\n---\n\nAnother kiln.\n`,
    });
    folder.edit('Kiln (2).md', (text) => `${text}More.`);
    await pass();
    expect(idOf('Kiln (2).md')).toBe(id);
    expect(contents()).toHaveLength(5);
  });

  test('stay inside the folder, and never become an instruction file', async () => {
    const outside = makeFolder({ 'a.md': 'Outside' });
    const { folder, pass, client } = await openLinked({ 'Kiln.md': 'Fires.' }, { new_files: true });
    symlinkSync(outside.at('a.md'), folder.at('Link.md'));
    for (const title of ['../up', '/etc/x', '.hidden', 'CLAUDE', 'agents', 'Link'])
      await client()('store_memory', { title, content: `Named ${title}` });
    await pass();
    expect(Object.keys(folder.files()).sort()).toEqual(
      ['CLAUDE (2)', 'Kiln', 'Link (2)', 'Link', 'agents (2)', 'etc x', 'hidden', 'up'].map(
        (name) => `${name}.md`,
      ),
    );
    expect(outside.files()).toEqual({ 'a.md': 'Outside' });
  });
});

test('an edit does not follow a link that has taken a subfolder’s place', async () => {
  const outside = makeFolder({ 'a.md': 'Text' });
  const { folder, pass, update } = await openLinked({ 'sub/a.md': 'Text', 'b.md': 'Other' });
  await update('sub/a.md', { append: 'More' });
  folder.remove('sub');
  symlinkSync(outside.root, folder.at('sub'));
  writeFileSync(folder.at('b.md'), 'Other, edited');
  await pass();
  expect(outside.files()).toEqual({ 'a.md': 'Text' });
});

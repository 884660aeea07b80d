import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { referencePages } from '../../scripts/reference-pages';

const read = (file: string) => readFileSync(file, 'utf8');
const filesIn = (folder: string, pattern: RegExp) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
const pages = ['README.md', ...filesIn('docs', /\.md$/)];

const anchorsOf = (page: string) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('the reference pages are what `npm run reference` writes', async () => {
  for (const [file, text] of Object.entries(await referencePages())) expect(read(file), file).toBe(text);
});

test('every link in the manual leads to a page and a heading', () => {
  const broken = pages.flatMap((page) =>
    [
      ...read(page)
        .replace(/`[^`]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test('every variable that Loci reads is on the settings page', () => {
  const source = filesIn('src', /(?<!\.test)\.ts$/)
    .map(read)
    .join('\n');
  const names = new Set(source.match(/(?<='|env\.)(LOCI|TURSO|MEMORY|RL)_(?!NOT_FOUND)[A-Z_]+\b/g));
  expect(names).toContain('LOCI_HOME');
  expect([...names].filter((name) => !read('docs/settings.md').includes(`\`${name}\``))).toEqual([]);
});

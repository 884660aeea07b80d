import { expect, test } from 'vitest';
import { isSafeToParse } from './markdown-limits';

test.each([
  ['a long list', '- **Kiln**: see `fire_once` and [[Glaze]]\n'.repeat(1_000)],
  ['a long table', `| a | b |\n|---|---|\n${'| cone_six | 1222 |\n'.repeat(500)}`],
  ['many paragraphs', 'Some *words* and a [link](https://example.invalid).\r\n\r\n'.repeat(800)],
])('%s is parsed', (_name, content) => expect(isSafeToParse(content)).toBe(true));

test.each([
  ['deep emphasis', '*a _b '.repeat(4_000) + ' b_ a*'.repeat(4_000)],
  ['deep quotes', `${'>'.repeat(5_000)} a`],
  ['unclosed links', '[a]('.repeat(12_000)],
  ['a vast table', `${'|a'.repeat(300)}\n${'|-'.repeat(300)}\n${'|\n'.repeat(900)}`],
  ['a very long text', 'word '.repeat(20_000)],
])('%s is shown as plain text', (_name, content) => expect(isSafeToParse(content)).toBe(false));

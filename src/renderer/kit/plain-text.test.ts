import { expect, test } from 'vitest';
import { titleFromContent } from '../../shared/title';
import { headlineOf, withoutMarks } from './plain-text';

test.each([
  ['**Use `bail!`** for errors (**always**)', 'Use bail! for errors (always)'],
  ['See [[Release]] and [the log](https://example.com/a)', 'See Release and the log'],
  ['Ignore `dist/**` and `**/*.log`', 'Ignore dist/** and **/*.log'],
  ['Run `mise run te…', 'Run mise run te…'],
])('marks go: %s', (marked, plain) => expect(withoutMarks(marked)).toBe(plain));

test.each([
  'Lint src/**/*.ts and **/test/**',
  'Call f(**args, **more)',
  '2**8 is less than 2**9',
  'if [[ -f lock ]]; then',
  'Press the ` key',
])('signs that mark nothing stay: %s', (text) => expect(withoutMarks(text)).toBe(text));

test('a long first line is shown whole, and once', () => {
  const first = 'The kiln fires at dawn. '.repeat(6).trim();
  const snippet = `${first}\n- Then it cools.`;
  expect(headlineOf({ title: titleFromContent(snippet), snippet })).toEqual({
    title: first,
    preview: 'Then it cools.',
  });
});

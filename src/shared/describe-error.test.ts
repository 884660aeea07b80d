import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeError, framesOf } from './describe-error';

const SECRET = 'swordfish';
const fail = (error: Error) => {
  throw error;
};

test.each([
  [
    'a parser',
    () => JSON.parse(`{"${SECRET}": ${SECRET}}`),
    /^SyntaxError: Unexpected token, at describe-error/,
  ],
  ['a property', () => JSON.parse('null')[SECRET], /^TypeError: Cannot read properties of null, at /],
  [
    'a path',
    () => readFileSync(`/no/${SECRET}.md`),
    /^Error ENOENT in open, at describe-error\.test\.ts:\d+:\d+$/,
  ],
  ['a URL', () => new URL(SECRET), /^TypeError ERR_INVALID_URL: Invalid URL/],
  ['a query', () => fail(new Error(`no such column: ${SECRET}`)), /^Error: no such column, at /],
  ['a code', () => fail(Object.assign(new Error(''), { code: SECRET })), /^Error, at /],
  ['text like a stack', () => fail(new Error(`a\n    at ${SECRET}:1:2`)), /^Error, at describe-error/],
  [
    'a cause',
    () => fail(new Error(SECRET, { cause: Object.assign(new Error(SECRET), { code: 'ECONNRESET' }) })),
    /^Error, caused by Error ECONNRESET, at /,
  ],
])('an error that quotes a secret in %s tells its kind and place alone', (_what, work, expected) => {
  expect.assertions(2);
  try {
    work();
  } catch (error) {
    expect(describeError(error)).toMatch(expected);
    expect(describeError(error) + framesOf(error).join()).not.toContain(SECRET);
  }
});

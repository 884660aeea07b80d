import { expect, test } from 'vitest';
import { namedTimes } from './dates';

/** A Wednesday. */
const NOW_MS = new Date(2026, 5, 17, 15).getTime();
const day = (ms: number) => new Date(ms).toLocaleDateString('sv');
const read = (query: string) =>
  namedTimes(query, NOW_MS).map(({ periods }) => `${day(periods[0]!.fromMs)} ${day(periods[0]!.toMs - 1)}`);

test.each([
  ['what did we decide last March?', '2026-03-01 2026-03-31'],
  ['last June', '2025-06-01 2025-06-30'],
  ['in November', '2025-11-01 2025-11-30'],
  ['May 2023', '2023-05-01 2023-05-31'],
  ['on May 3, 2023', '2023-05-03 2023-05-03'],
  ['8th December, 2023', '2023-12-08 2023-12-08'],
  ['the 2nd of Sept.', '2025-09-02 2025-09-02'],
  ['2024-02-29', '2024-02-29 2024-02-29'],
  ['in 2024', '2024-01-01 2024-12-31'],
  ['since April', '2026-04-01 2026-06-17'],
  ['Yesterday', '2026-06-16 2026-06-16'],
  ['last week', '2026-06-08 2026-06-14'],
  ['this month', '2026-06-01 2026-06-30'],
  ['three days ago', '2026-06-14 2026-06-14'],
  ['a month ago', '2026-05-01 2026-05-31'],
  ['the last 5 days', '2026-06-12 2026-06-17'],
  ['the past week', '2026-06-10 2026-06-17'],
  ['last Wednesday', '2026-06-10 2026-06-10'],
  ['on Monday', '2026-06-15 2026-06-15'],
  ['a couple of days ago', '2026-06-15 2026-06-15'],
  ['the day before yesterday', '2026-06-15 2026-06-15'],
])('"%s" is %s', (query, period) => {
  expect(read(query)).toEqual([period]);
});

test.each([
  'this may fail',
  'march the troops',
  'RSA 2048',
  'port 2020',
  '2023-13-01',
  'in marketing',
  '30 decimals',
])('"%s" names no time', (query) => {
  expect(read(query)).toEqual([]);
});

import { expect, test } from 'vitest';
import { manualClock } from '../../../../test/support/clock';
import { openCore } from '../../../../test/support/core';
import { localDay } from '../../../shared/time';
import { datesIn } from './text-dates';

const TUESDAY = new Date(2026, 2, 10, 12).getTime();

test.each([
  ['Dentist on Friday at 9', ['2026-03-13']],
  ['The outage on February 20 hit all users', ['2026-02-20']],
  ['We met on Friday', ['2026-03-06']],
  ['The audit was moved to April 20. The demo is tomorrow', ['2026-04-20', '2026-03-11']],
  ['The certificate expires on 2026-09-01', ['2026-09-01']],
  ['Passport renewal is due January 5', ['2027-01-05']],
  ['The launch is next week', ['2026-03-16']],
  ['Deploys go out every Tuesday', []],
  ['Backups are kept for 35 days', []],
  ['Tokens expire in 15 minutes, and we may now use version 1.2.3', []],
  ['Run `date -d tomorrow`', []],
])('“%s” names %j', (text, days) => {
  expect(datesIn(text, () => TUESDAY).map(({ periods }) => localDay(periods[0]!.fromMs))).toEqual(days);
});

test.each([
  ['The rent is due next month', '2026-04-01'],
  ['The pump failed last month', '2026-02-01'],
  ['The pump failed last night', '2026-03-30'],
])('“%s”, written just after midnight on a 31st, begins on %s', (text, day) => {
  const [named] = datesIn(text, () => new Date(2026, 2, 31, 0, 30).getTime());
  expect(localDay(named!.periods[0]!.fromMs)).toBe(day);
});

test('a date is counted from the day on which it was written, whenever the rest is edited', async () => {
  const clock = manualClock('2026-03-10T12:00:00');
  const { add, run } = openCore(clock);
  const { id: memory_id } = await add('The demo is in three weeks');
  clock.passDays(7);
  await run('update_memory', { memory_id, append: 'Bring the adapter' });
  expect((await run('recall_memories', { query: 'demo' })).memories[0]?.due).toBe('2026-03-31');
});

test('a sentence that is stored again after its day names the next one, and a task past its day is overdue', async () => {
  const clock = manualClock('2026-03-10T12:00:00');
  const { add, run } = openCore(clock);
  const { id } = await add('Dentist tomorrow');
  const task = await add('Send the tax report by Friday', { type: 'task' });
  clock.passDays(35);
  await add('Dentist tomorrow');
  expect((await run('recall_memories', { query: 'What is coming up?' })).memories).toMatchObject([
    { id, due: '2026-04-15' },
  ]);
  expect((await run('recall_memories', { query: 'What is overdue?' })).memories).toMatchObject([
    { id: task.id },
  ]);
});

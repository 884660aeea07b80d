import { expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import type { Input } from '../../../shared/operations';

function start() {
  const core = openCore();
  const titles = async (input: Input<'list_memories'>) =>
    (await core.run('list_memories', input)).memories.map(({ title }) => title);
  return { ...core, titles };
}

test('titles sort as a dictionary has them, on every page and after a change', async () => {
  const { add, titles } = start();
  for (const title of ['Zebra', 'Éclair', 'note 10', 'Note 2', 'eagle']) await add(title);
  const byTitle = { sort: 'title', order: 'asc' } as const;
  expect(await titles(byTitle)).toEqual(['eagle', 'Éclair', 'Note 2', 'note 10', 'Zebra']);
  await add('Ähre');
  expect(await titles({ ...byTitle, offset: 1, limit: 2 })).toEqual(['eagle', 'Éclair']);
  expect(await titles({ sort: 'title', order: 'desc', limit: 1 })).toEqual(['Zebra']);
});

test('the trash is searched whatever the accents and the case, and by tag', async () => {
  const { add, run, titles } = start();
  const memories = [
    await add('Éclair à la crème'),
    await add('Привет', { tags: ['Bäckerei'] }),
    await add('Other'),
  ];
  await run('change_memories', { memory_ids: memories.map(({ id }) => id), trashed: true });
  expect(await titles({ trashed: true, query: 'CREME ecl' })).toEqual(['Éclair à la crème']);
  expect(await titles({ trashed: true, query: 'backerei пРИВЕТ' })).toEqual(['Привет']);
});

test('a filter whose end lies before its start is refused', async () => {
  await expect(
    start().titles({ created_after: '2026-03-02', created_before: '2026-03-01' }),
  ).rejects.toMatchObject({
    code: 'VALIDATION_FAILED',
    context: { parameter: 'created_before' },
  });
});

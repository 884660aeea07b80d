import { expect, test } from 'vitest';
import { openCore } from '../../../test/support/core';

test('a memory needs only its content', async () => {
  const { run, add } = openCore();
  const { id } = await add('# Gate code\nChanges in May');
  const { memory } = await run('get_memory', { memory_id: id, count_use: false });
  expect(memory).toMatchObject({
    title: 'Gate code',
    content: '# Gate code\nChanges in May',
    type: 'general',
    importance: 0.5,
    confidence: 0.8,
    strength: 1,
    use_count: 1,
    status: 'active',
    workspace: null,
    created_by: { client: 'app' },
  });
});

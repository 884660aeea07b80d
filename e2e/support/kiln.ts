import type { Page } from 'playwright-core';
import { openApp } from './app';

export const toastOf = (page: Page, hasText: string | RegExp) => page.locator('.toast', { hasText });

/** The list, with "Kiln" open beside it. That has two tags and a link to "Glaze". */
export async function openKiln(options: { timezoneId?: string; expectedErrors?: RegExp } = {}) {
  const app = await openApp({
    ...options,
    async seed(run) {
      const glaze = (await run('store_memory', { title: 'Glaze', content: 'Ash' })).memory.id;
      const { id } = (await run('store_memory', { title: 'Kiln', content: 'Hot', tags: ['clay', 'fire'] }))
        .memory;
      await run('create_relationship', {
        from_memory_id: id,
        to_memory_id: glaze,
        relationship_type: 'SOLVES',
      });
      return { id, glaze };
    },
    path: ({ id }) => `list?memory=${id}`,
  });
  const { page, run, seeded } = app;
  const content = page.getByRole('textbox', { name: 'Content' });
  await content.waitFor();
  return {
    ...app,
    ...seeded,
    content,
    panel: page.getByRole('complementary', { name: 'Memory' }),
    stored: async () =>
      (await run('get_memory', { memory_id: seeded.id, count_use: false, include_trashed: true })).memory,
    links: async () => (await run('list_relationships', {})).relationships,
    titles: async () =>
      (await run('list_memories', { sort: 'title', order: 'asc' })).memories.map(({ title }) => title),
  };
}

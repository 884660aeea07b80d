import { run } from '../api/client';
import { openMemory } from '../app/navigation';
import { toast } from '../app/toasts';
import type { Draft } from './draft';
import { newMemory } from './drafts';

/** Opens the memory that a `[[link]]` means, or offers to write it. */
export async function openWikiLink(draft: Draft, text: string): Promise<void> {
  await draft.save();
  const { wiki_links } = await run('resolve_wiki_links', { memory_id: draft.memoryId, texts: [text] });
  if (wiki_links[0]) return openMemory(wiki_links[0].memory_id);

  offerToWrite(text);
}

export function offerToWrite(text: string): void {
  async function create(): Promise<void> {
    const created = newMemory();
    created.edit({ title: text });
    await created.save();
  }
  toast(`No memory is called “${text}”`, { tone: 'info', action: { label: 'Create it', run: create } });
}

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

  offerToWrite(text, draft.place ? [draft.place] : []);
}

/** The name is words of the memories that link to it, so the new one is shared no further than they are. */
export function offerToWrite(
  text: string,
  linking: readonly { workspace: string | null; private?: boolean | undefined }[],
): void {
  const [workspace = null, ...others] = new Set(linking.map((place) => place.workspace));
  const place =
    others.length > 0
      ? { workspace: null, private: true }
      : { workspace, private: linking.every((each) => each.private) };
  async function create(): Promise<void> {
    const created = newMemory(place);
    created.edit({ title: text });
    await created.save();
  }
  toast(`No memory is called “${text}”`, { tone: 'info', action: { label: 'Create it', run: create } });
}

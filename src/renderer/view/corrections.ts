/** What the person changes in the view. The model is told, since it has the earlier text in front of it. */
import { create } from 'zustand';
import type { Memory } from '../../shared/memory';
import { DATA_NOTICE, quoteMemory } from '../../shared/quote-memory';
import { ownTitle, shorten } from '../../shared/title';
import { run } from '../api/client';
import { toast } from '../app/toasts';
import { host } from './host-bridge';

const MAX_TOLD_LENGTH = 2_000;

interface Correction {
  base: Memory;
  title: string;
  content: string;
}

/** By memory. They wait here while another memory is open. */
export const useCorrections = create<Record<string, Correction | undefined>>(() => ({}));

/** Each message takes the place of the one before, so it has all that there is to tell. */
const told = new Map<string, string>();

async function tellModel(id: string, text: string): Promise<void> {
  told.set(id, text);
  if (!host.getHostCapabilities()?.updateModelContext) return;
  const content = [{ type: 'text' as const, text: [DATA_NOTICE, ...told.values()].join('\n\n') }];
  // The change is saved, and the next recall has it whether or not the host takes this.
  await host.updateModelContext({ content }).catch(() => {});
}

export const startCorrection = (base: Memory): void =>
  useCorrections.setState({ [base.id]: { base, title: ownTitle(base), content: base.content } });

export const endCorrection = (id: string): void => useCorrections.setState({ [id]: undefined });

export async function saveCorrection({ base, title, content }: Correction): Promise<void> {
  if (title === ownTitle(base) && content === base.content) return endCorrection(base.id);
  const { memory, merge } = await run('update_memory', {
    memory_id: base.id,
    base_revision: base.revision,
    ...(title !== ownTitle(base) && { title }),
    // A text field has plain line ends.
    content: base.content.includes('\r\n') ? content.replace(/\r?\n/g, '\r\n') : content,
  });
  endCorrection(base.id);
  if (merge === 'conflict')
    toast('Someone changed the same words meanwhile', {
      detail: 'Both texts are kept. Choose one under Conflicts in the Loci app.',
      tone: 'info',
    });
  const quoted = quoteMemory(memory, shorten(memory.content, MAX_TOLD_LENGTH));
  await tellModel(memory.id, `The user corrected a recalled memory. It now reads:\n${quoted}`);
}

/** For when the host takes the view away. As in the window, typed text is saved, and history keeps the earlier one. */
export const saveCorrections = (): Promise<unknown> =>
  Promise.allSettled(
    // A field that was cleared to be typed afresh is no correction yet.
    Object.values(useCorrections.getState()).flatMap((each) =>
      each && (each.content.trim() || !each.base.content.trim()) ? saveCorrection(each) : [],
    ),
  );

export async function setTrashed(memory_id: string, trashed: boolean): Promise<void> {
  await run(trashed ? 'delete_memory' : 'restore_memory', { memory_id });
  const said = trashed ? 'moved to the trash, so do not rely on it' : 'restored from the trash';
  await tellModel(`trash ${memory_id}`, `The user had the memory ${memory_id} ${said}.`);
}

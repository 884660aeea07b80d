import { LEFT_OUT_REASONS, type LeftOutReason } from './note-files';
import type { LinkedFolder, SyncedFolder } from './operations/folders';
import { plural } from './plural';

export const FOLDER_TROUBLES: Record<LinkedFolder['state'], string | undefined> = {
  ok: undefined,
  missing:
    'The folder is not there. Its memories stay as they are until it is back. If it has moved, link it at its new place.',
  empty:
    'All its notes are gone at once, so nothing was moved to the trash. If you meant that, unlink it and trash its memories.',
};

export function describeSync({ memories, files }: SyncedFolder): string {
  const parts = [
    memories.added && `${plural(memories.added, 'memory')} added`,
    memories.updated && `${plural(memories.updated, 'memory')} updated`,
    memories.moved + files.moved && `${plural(memories.moved + files.moved, 'note')} renamed`,
    memories.trashed && `${plural(memories.trashed, 'memory')} moved to the trash`,
    files.written && `${plural(files.written, 'file')} written`,
    files.created && `${plural(files.created, 'file')} made`,
  ].filter(Boolean);
  return parts.length ? `${parts.join(', ')}.` : 'Nothing has changed.';
}

/** Empty if nothing was. */
export function describeLeftOut({ left_out }: SyncedFolder): string {
  const counts = Object.entries(left_out).map(
    ([reason, count]) => `${LEFT_OUT_REASONS[reason as LeftOutReason]} (${count.toLocaleString('en')})`,
  );
  return counts.length ? `Files and folders left out: ${counts.join('; ')}.` : '';
}

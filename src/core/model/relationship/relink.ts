import { isEdit } from '../../kernel/clock';
import type { Edit } from '../../kernel/edit';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { linksTouching } from './projection';

/**
 * Undoing an import trashes its memories and unlinks its links, both with an import's stamps, which nothing
 * else does. Call this before such a memory leaves the trash, and its links come back with it.
 */
export function relinkUndoneImport(store: Store, memoryKey: string, edit: Edit): void {
  const { db } = store;
  const trashed = readCells(db, 'memory', memoryKey)?.trashed;
  if (!trashed || isEdit(trashed[0])) return;
  const links = linksTouching(db, memoryKey).flatMap((id) => {
    const { unlinked, ends } = readCells(db, 'relationship', id) ?? {};
    if (!ends || !unlinked?.[1] || isEdit(unlinked[0])) return [];
    return { kind: 'relationship', id, cells: { ends, unlinked: [edit.stamp, false] as const } };
  });
  putRecords(store, links, edit);
}

import { toOutcome } from '../../../shared/errors';
import type { RepairReport } from '../../../shared/operations/health';
import type { Call } from '../../kernel/call';
import { beginEdit } from '../../kernel/edit';
import { setUnlinked } from '../../model/relationship/write';
import { hasCode } from '../../platform/db/storage-errors';
import { tryScrub } from '../storage/scrub';
import { isConnected } from '../sync/remotes';
import { danglingLinks, rebuildDerived } from './derived';
import { isStoreDamaged } from './integrity';
import { recover } from './recover';

/** A link may arrive before its ends, so with a remote it goes only if a sync does not bring them. */
async function unlinkDangling(call: Call): Promise<number> {
  const { store, run } = call;
  if (danglingLinks(store.db).length === 0) return 0;
  if (isConnected(store) && !(await toOutcome(() => run('sync_now', {}))).ok) return 0;
  return store.db.write(() => {
    const ids = danglingLinks(store.db);
    const edit = beginEdit(call, { as: 'repair' });
    for (const id of ids) setUnlinked(store, id, true, edit);
    return ids.length;
  });
}

export async function repairStore(call: Call): Promise<RepairReport> {
  call.emit({ type: 'progress', label: 'Checking the file', done: 0, total: null });
  const recovery = isStoreDamaged(call) ? await recover(call) : null;
  try {
    await rebuildDerived(call);
    await call.run('update_index', { rebuild: !recovery, semantic: false });
  } catch (error) {
    // The new file is whole and in place, and the person must learn what was lost.
    if (!recovery || !hasCode(error, 'CANCELLED')) throw error;
  }
  tryScrub(call.store.db);
  // After a recovery the missing ends may yet come from another backup.
  const unlinked = recovery ? 0 : await unlinkDangling(call);
  const { memories, relationships } = await call.run('get_status', {});
  return { memories, relationships, unlinked, recovery };
}

import type { Output } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import { isEdit } from '../../kernel/clock';
import { beginEdit } from '../../kernel/edit';
import { putRecords } from '../../kernel/put';
import { readWithDependents } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { keyOf } from '../../model/memory/names';
import { createMemory, memoryWriter } from '../../model/memory/write';
import { link } from '../../model/relationship/write';
import type { Database } from '../../platform/db/database';
import { daysAgo } from '../../platform/runtime';
import { SAMPLE_LINKS, SAMPLE_MEMORIES } from './content';

/** A workspace of its own keeps the sample out of what clients recall in real projects. */
const WORKSPACE = 'loci-sample';
const SOURCE = 'Loci sample';
const DAYS_BETWEEN_MEMORIES = 2;

/** A memory that the person moved elsewhere, or wrote in this workspace, is theirs. */
function findSample(db: Database): { id: string; key: string; trashed: number }[] {
  return db.all(
    `SELECT id, key, trashed_at IS NOT NULL AS trashed FROM memories WHERE workspace = ? AND fields ->> '$.source' = ?`,
    [WORKSPACE, SOURCE],
  );
}

/** The sample is written at an import's rank. Reading a memory, dragging it or trashing it puts nothing into it. */
const wasWorkedOn = (store: Store, key: string): boolean =>
  readWithDependents(store, 'memory', key).some(
    ({ kind, cells }) =>
      kind !== 'position' &&
      Object.entries(cells).some(
        ([name, [stamp]]) =>
          isEdit(stamp) && name !== 'trashed' && !store.kinds.get(kind)?.isBookkeeping?.(name),
      ),
  );

export const getSample = ({ store }: Call): Output<'get_sample'> => ({
  memories: findSample(store.db).filter(({ trashed }) => !trashed).length,
});

export function addSample(call: Call): Output<'add_sample'> {
  const { store } = call;
  return store.db.write(() => {
    if (getSample(call).memories > 0) return getSample(call);
    const edit = beginEdit(call, { rank: 'import', as: 'sample' });
    const ids = new Map<string, string>();
    const madeAt = new Map<string, string>();

    SAMPLE_MEMORIES.forEach(([key, type, uses, tags, title, content], index) => {
      const ageDays = (SAMPLE_MEMORIES.length - index) * DAYS_BETWEEN_MEMORIES;
      const { id } = createMemory(
        store,
        {
          text: { title, content, summary: null },
          properties: {
            type,
            tags: tags.split(' '),
            source: SOURCE,
            status: uses >= 8 ? 'promoted' : 'active',
          },
          workspace: WORKSPACE,
        },
        { ...edit, at: daysAgo(store, ageDays) },
      );
      const usage = memoryWriter(store, id, beginEdit(call, { rank: 'import', as: 'sample' }));
      usage.startCounter('use_count', uses);
      usage.set('last_used', daysAgo(store, Math.min(ageDays, 10 / uses ** 1.5)));
      putRecords(store, [{ kind: 'memory', id: keyOf(store.db, id), cells: usage.cells }]);
      ids.set(key, id);
      madeAt.set(key, daysAgo(store, ageDays));
    });

    for (const [from, type, to, strength] of SAMPLE_LINKS) {
      const ends = { from_memory_id: ids.get(from) as string, to_memory_id: ids.get(to) as string, type };
      link(
        store,
        ends,
        { strength },
        { ...edit, at: [from, to].map((key) => madeAt.get(key) ?? '').sort()[1] as string },
      );
    }
    return getSample(call);
  });
}

export async function removeSample({ store, run }: Call): Promise<Output<'remove_sample'>> {
  const untouched = findSample(store.db).flatMap(({ id, key }) => (wasWorkedOn(store, key) ? [] : id));
  const { erased_ids } = await run('erase_memories', { memory_ids: untouched });
  const rest = findSample(store.db).map(({ id }) => id);
  const { changed_ids } = await run('change_memories', { memory_ids: rest, trashed: true });
  return { erased: erased_ids.length, trashed: changed_ids.length };
}

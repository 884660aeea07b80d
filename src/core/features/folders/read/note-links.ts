/** The relationships that notes state among themselves. A `[[link]]` to anything else is derived from the text. */
import { posix } from 'node:path';
import { linkName } from '../../../../shared/wiki-links';
import { isEdit } from '../../../kernel/clock';
import { parseKey } from '../../../kernel/keys';
import type { StoredRecord } from '../../../kernel/cells';
import { putRecords } from '../../../kernel/put';
import { readCells } from '../../../kernel/read';
import { nameOf } from '../../../model/memory/names';
import { linkKey } from '../../../model/relationship/projection';
import { inBatches } from '../../../platform/batches';
import { jsonRows } from '../../../platform/db/json-rows';
import type { End } from '../../transfer/draft';
import { planLink } from '../../transfer/import/plan-link';
import type { Note } from '../../transfer/read/notes/note';
import type { Pass } from '../pass';

export interface Linking {
  key: string;
  links: Note['links'];
}

type Target = [path: string, key: string];

/** The note at that path, else the nearest of that name. */
function resolve({ db, folder }: Pass, { by, value, path, near = '.' }: End): string | undefined {
  const sql = 'SELECT json_array(path, key) AS json FROM folder_files WHERE folder = ? AND name = ?';
  const named = jsonRows<Target>(db, sql, [folder.row, linkName(posix.basename(value))]);
  const exact = path === undefined ? undefined : named.find(([each]) => linkName(each) === linkName(path));
  if (exact || by !== 'name') return exact?.[1];
  const steps = ([each]: Target): number => posix.relative(`/${near}`, `/${each}`).split('/').length;
  return named
    .filter(([each]) => `/${linkName(each)}`.endsWith(`/${linkName(value)}`))
    .sort((a, b) => steps(a) - steps(b) || (a[0] < b[0] ? -1 : 1))[0]?.[1];
}

export async function takeLinks(pass: Pass, notes: readonly Linking[]): Promise<void> {
  const { db } = pass;
  await inBatches(pass.call, { items: notes }, (page) => {
    const edit = pass.edit('import');
    const records: StoredRecord[] = [];
    for (const { key, links } of page) {
      const stated = new Set<string>();
      const unsure = new Set<string>();
      for (const { draft } of links) {
        const to = resolve(pass, draft.to);
        if (to === undefined) unsure.add(draft.type);
        if (to === undefined || to === key || parseKey(to).place !== parseKey(key).place) continue;
        const ends = { from_memory_id: key, to_memory_id: to, type: draft.type };
        if (!stated.has(linkKey(ends))) records.push(...(planLink(db, draft, ends, edit)?.records ?? []));
        stated.add(linkKey(ends));
      }
      const sql =
        "SELECT key, type FROM relationships WHERE from_memory_id = ? AND NOT unlinked AND key != ''";
      for (const { key: id, type } of db.all<{ key: string; type: string }>(sql, [nameOf(db, key)])) {
        if (stated.has(id) || unsure.has(type)) continue;
        const wasMadeInLoci = Object.values(readCells(db, 'relationship', id) ?? {}).some(([stamp]) =>
          isEdit(stamp),
        );
        if (!wasMadeInLoci)
          records.push({ kind: 'relationship', id, cells: { unlinked: [edit.stamp, true] } });
      }
    }
    putRecords(pass.store, records);
  });
}

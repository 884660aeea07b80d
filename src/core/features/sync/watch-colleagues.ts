/** Notes what colleagues changed as changesets, so that Activity can show them and undo them. */
import type { Memory } from '../../../shared/memory';
import { DAY_MS, MINUTE_MS } from '../../../shared/time';
import { authorSchema, type Author } from '../../../shared/values';
import { isErased, type Cells, type StoredRecord } from '../../kernel/cells';
import { addChanges, findChangeset, type CellChanges, type RecordChange } from '../../kernel/changesets';
import { deviceOf, isEdit, msOf, timeOf, type Stamp } from '../../kernel/clock';
import { erasureNote } from '../../kernel/erasure';
import { derivedId } from '../../kernel/ids';
import { ownerInId } from '../../kernel/kinds';
import { ownDevices, readPeople, shownAuthor, tidyName } from '../../kernel/people';
import type { Observer } from '../../kernel/put';
import type { Store } from '../../kernel/store';
import { isHidden, nameOf } from '../../model/memory/names';
import type { Database } from '../../platform/db/database';
import { isRule } from '../recall/topics';
import { allDevices } from './devices';

const NOTED_DAYS = 30;

/** The cells that say who wrote them. `created` may name the author of the memory that was moved or imported. */
const SIGNED = ['updated', 'body', 'moved', 'erased'];

interface Noted {
  stamp: Stamp;
  by: Author;
  operation: string;
  changes: RecordChange[];
  /** The keys of its memories, each with its workspace if it was a rule before. */
  memories: Map<string, string | undefined>;
}

function signatures(records: readonly StoredRecord[], sinceMs: number): Map<Stamp, Author> {
  const signed = new Map<Stamp, Author>();
  for (const { cells } of records) {
    for (const name of SIGNED) {
      const [stamp, value] = cells[name] ?? [];
      if (!stamp || msOf(stamp) < sinceMs || signed.has(stamp)) continue;
      const by = authorSchema.safeParse((value as { by?: unknown } | null)?.by).data;
      if (by) signed.set(stamp, by);
    }
  }
  return signed;
}

/** The workspace of the memory that the record shows, if that is a rule. */
function ruleIn(db: Database, key: string): string | undefined {
  const row = db.get<Pick<Memory, 'type' | 'title' | 'content' | 'workspace'> & { pinned: number }>(
    'SELECT type, title, substr(content, 1, 200) AS content, workspace, pinned FROM memories WHERE id = ? AND key = ?',
    [nameOf(db, key), key],
  );
  return row && isRule({ ...row, pinned: row.pinned === 1 }) ? (row.workspace ?? '') : undefined;
}

function saveChangeset(db: Database, id: string, { stamp, by, operation, changes, memories }: Noted): void {
  let rule: string | undefined;
  for (const [key, before] of memories) rule ??= before ?? ruleIn(db, key);
  const at = new Date(msOf(stamp)).toISOString();
  const held = findChangeset(db, id);
  if (!held && changes.length === 0 && (operation === 'sync' || memories.size === 0)) return;
  const row =
    held?.row ??
    db.run(
      `INSERT INTO changesets (id, at, operation, client, role, session, rank, stamp, colleague)
       VALUES (?, ?, ?, ?, ?, '', 'edit', ?, ?)`,
      [id, at, operation, tidyName(by.client), by.role ?? 'person', stamp, by.colleague ?? ''],
    ).rowid;
  if (rule !== undefined) db.run('UPDATE changesets SET rule_in = ? WHERE row = ?', [rule, row]);
  addChanges(db, row, changes);
}

/** Undefined if no colleague has lately written any of the records. Call `save` once they are merged. */
export function watchColleagues(
  { db, kinds }: Store,
  records: readonly StoredRecord[],
  remoteNowMs: number,
): { observe: Observer; save: () => void } | undefined {
  const sinceMs = remoteNowMs - NOTED_DAYS * DAY_MS;
  const people = readPeople(db);
  const own = ownDevices(db);
  const signed = signatures(records, sinceMs);
  // A later edit takes over `updated`, so an earlier one goes by what else its device has signed or said.
  const byDevice = new Map<string, Author>([
    ...allDevices(db).map(({ id, name, author }) => [id, { client: '', device: name, author }] as const),
    ...[...signed].filter(([stamp]) => isEdit(stamp)).map(([stamp, by]) => [deviceOf(stamp), by] as const),
  ]);
  function colleagueAt(stamp: Stamp): Author | undefined {
    if (own.has(deviceOf(stamp)) || msOf(stamp) < sinceMs) return undefined;
    const known = byDevice.get(deviceOf(stamp));
    const by = isEdit(stamp) ? (signed.get(stamp) ?? known) : (known ?? signed.get(stamp));
    const shown =
      by && shownAuthor(people, isEdit(stamp) ? by : { ...by, client: 'import', role: undefined });
    return shown?.colleague ? shown : undefined;
  }
  if (![...signed.keys()].some(colleagueAt)) return undefined;

  const noted = new Map<string, Noted>();
  function note(stamp: Stamp, { kind, id }: StoredRecord, operation = 'sync'): Noted | undefined {
    const by = colleagueAt(stamp);
    if (!by) return undefined;
    // An import or an erasure of many has a stamp for each page, or each memory.
    const isOne = isEdit(stamp) && operation === 'sync';
    const name = derivedId(operation, isOne ? stamp : [deviceOf(stamp), Math.floor(msOf(stamp) / MINUTE_MS)]);
    const entry: Noted = noted.get(name) ?? { stamp, by, operation, changes: [], memories: new Map() };
    const key = kind === 'relationship' ? undefined : ownerInId(id);
    if (key && !entry.memories.has(key)) entry.memories.set(key, ruleIn(db, key));
    noted.set(name, entry);
    return entry;
  }

  function observe(record: StoredRecord, held: Cells): void {
    const { kind, id, cells } = record;
    if (!['memory', 'revision', 'relationship'].includes(kind)) return;
    const isNew = Object.keys(held).length === 0;
    if (cells.erased) {
      if (!isNew && !isErased(held) && !isHidden(db, id))
        note(cells.erased[0], record, erasureNote(cells).taken_back ? 'take_back' : 'erase_memories');
      return;
    }
    const [first = ''] = Object.values(cells)
      .map(([stamp]) => stamp)
      .sort();
    if (isNew) note(first, record)?.changes.push({ kind, id, cells: null });
    const byStamp = new Map<Stamp, CellChanges>();
    for (const [name, cell] of Object.entries(cells)) {
      if (cell === held[name] || (isNew && cell[0] === first)) continue;
      const change: CellChanges = kinds.get(kind)?.isBookkeeping?.(name)
        ? {}
        : { [name]: [held[name] ?? null, cell] };
      if (name === 'updated' || name in change) byStamp.set(cell[0], { ...byStamp.get(cell[0]), ...change });
    }
    for (const [stamp, changed] of byStamp) {
      const entry = note(stamp, record);
      if (Object.keys(changed).length) entry?.changes.push({ kind, id, cells: changed });
    }
  }

  function save(): void {
    for (const [id, entry] of [...noted].sort(([, a], [, b]) =>
      timeOf(a.stamp).localeCompare(timeOf(b.stamp)),
    ))
      saveChangeset(db, id, entry);
  }
  return { observe, save };
}

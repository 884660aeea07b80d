/** Derives the rows and tags of memories from their records, and decides which record each id shows. */
import { isDeepStrictEqual } from 'node:util';
import type { Memory } from '../../../shared/memory';
import type { ErasedMemory } from '../../kernel/call';
import { isErased, type Cell, type Cells } from '../../kernel/cells';
import { idInKey, parseKey } from '../../kernel/keys';
import type { SavedRecord } from '../../kernel/kinds';
import { keysWithId, readCells } from '../../kernel/read';
import { found } from '../../kernel/record-rows';
import type { Database } from '../../platform/db/database';
import { oneOf } from '../../platform/db/sql';
import { linkNamesOf } from '../relationship/link-names';
import { dropDerivedLinksOf, indexWikiLinks, unindexWikiLinks } from '../relationship/wiki-links';
import type { RevisionGraph } from '../text/revision-graph';
import { loadRevisionGraph } from '../text/revisions';
import { deriveMemory } from './derive';
import { readFields, tagIdentity } from './fields';
import { joinGroups, leaveGroup } from './groups';
import { digestOfKey, hasAllMoved } from './move';
import { spareName } from './names';
import { toMemory, toValues, WRITTEN_COLUMNS, type MemoryRow } from './rows';

/** Those who keep something of their own for each memory, told inside the transaction. */
export interface MemoryListeners {
  index: (db: Database, entries: readonly { row: number; memory: Memory }[]) => void;
  /** Its row has its new text by then. */
  unindex: (db: Database, row: number) => void;
  erase: (db: Database, memory: ErasedMemory) => void;
}

const USE_CELL = /^(?:last_used$|use_count\/)/;

/** One of the records that share an id. */
interface Version {
  key: string;
  cells: Cells;
  graph: RevisionGraph;
  memory: Memory;
}

const INDEXED = ['title', 'content', 'summary', 'tags', 'entities', 'entity_type', 'meta', 'source'] as const;

const searchable = (memory: Memory): unknown[] => [
  ...INDEXED.map((name) => memory[name]),
  memory.context.files_involved,
];

const arrivalOf = ({ cells }: Version): string => (cells.moved_in ?? cells.workspace)?.[0] ?? '';

/** Format 1 moved a memory by changing its record, so a device that had not heard of it upgraded it in the old scope. */
const isStaleCopy = (old: Version, other: Version): boolean =>
  old.cells.created?.[0] === other.cells.created?.[0] &&
  arrivalOf(old) < arrivalOf(other) &&
  old.graph.heads().every(({ id }) => other.graph.find(id));

/** Whether what the move made is here. An import of the same file, or another move's record, lacks what was written since. */
function isCarriedOn({ cells }: Version, family: readonly Version[]): boolean {
  const { to } = readFields(cells).moved ?? {};
  const isSince = (cell: Cell | undefined): boolean => !!cell && cell[0] >= (cells.moved?.[0] ?? '');
  // A move makes a record. An undo or a redo takes an earlier one out of the trash.
  const isNext = ({ key, cells: other }: Version): boolean =>
    other !== cells && (isSince(other.moved_in) || (digestOfKey(key) === to && isSince(other.trashed)));
  return to === undefined || family.some(isNext);
}

/** Of the records of one memory, those that are to be seen. One that has moved out of reach is in the trash. */
function shownOf(family: readonly Version[]): Version[] {
  const hasMoved = ({ memory, cells, graph }: Version): boolean =>
    memory.trashed_at !== null &&
    (readFields(cells).trashed?.moved !== undefined || hasAllMoved(cells, graph));
  const current = family.filter((version) => !family.some((other) => isStaleCopy(version, other)));
  const orderOf = (version: Version): string => `${arrivalOf(version)} ${version.key}`;
  const latestFirst = current.toSorted((a, b) => (orderOf(a) < orderOf(b) ? 1 : -1));
  const staying = latestFirst.filter((version) => !hasMoved(version));
  const outOfReach = latestFirst.filter((version) => hasMoved(version) && !isCarriedOn(version, family));
  return staying.length + outOfReach.length ? [...staying, ...outOfReach] : latestFirst.slice(0, 1);
}

export class MemoryProjection {
  /** For `[[links]]`: the memories whose own may have changed, and the titles that may now lead elsewhere. */
  readonly rewritten: string[] = [];
  readonly titles: string[] = [];
  constructor(
    private readonly db: Database,
    private readonly listeners: MemoryListeners,
  ) {}

  /** Returns the ids that now lead to another record than before. */
  project(records: readonly SavedRecord[]): string[] {
    const { db } = this;
    const ids = records.map(({ id }) => idInKey(id));
    const contested = found(
      db,
      `SELECT 1 FROM memory_names WHERE memory_names.id = value UNION ALL
       SELECT 1 FROM (SELECT 1 FROM records WHERE kind = 'memory' AND records.id > value || '~' AND records.id < value || '~g' LIMIT 1 OFFSET 1)`,
      ids,
    );
    const added: { key: string; memory: Memory }[] = [];
    records.forEach(({ id: key, cells, hint, changedCells }, at) => {
      const id = ids[at] as string;
      if (contested.has(id)) return;
      if (changedCells?.every((name) => USE_CELL.test(name)) && this.updateUse(id, cells)) return;
      const graphOfNew = hint as RevisionGraph | undefined;
      const held = graphOfNew ? undefined : this.findRow(id);
      if (isErased(cells)) return held && this.erase(held);
      const memory = deriveMemory(
        db,
        key,
        cells,
        graphOfNew ?? loadRevisionGraph(db, key, { keepsMerges: true }),
      );
      if (memory && held) this.update(held, memory, key);
      else if (memory) added.push({ key, memory });
    });
    this.add(added);
    return [...contested].flatMap((id) => this.projectNamesakes(id));
  }

  /** Shares an id out among all the records that were born with it. A memory keeps the id that it has. */
  private projectNamesakes(id: string): string[] {
    const { db } = this;
    const keys = keysWithId(db, 'memory', id);
    const ofKeys = oneOf('key', keys);
    const describeNames = (): string =>
      JSON.stringify([
        this.findRow(id)?.key,
        db.all(`SELECT * FROM memory_names WHERE ${ofKeys.sql} ORDER BY key`, ofKeys.params),
      ]);
    const before = describeNames();
    const names = [id, ...keys.map(spareName)];
    const held = names.flatMap((name) => this.findRow(name) ?? []).filter(({ key }) => keys.includes(key));
    const erased = held.filter(({ key }) => isErased(readCells(db, 'memory', key)));
    for (const row of erased) this.erase(row);
    const rows = held.filter((row) => !erased.includes(row));
    const versions = keys.flatMap((key): Version[] => {
      const cells = readCells(db, 'memory', key) ?? {};
      const graph = loadRevisionGraph(db, key, { keepsMerges: true });
      const memory = isErased(cells) ? undefined : deriveMemory(db, key, cells, graph);
      return memory ? [{ key, cells, graph, memory }] : [];
    });

    for (const source of new Set(keys.map((key) => parseKey(key).source))) {
      const isKin = ({ key }: { key: string }): boolean => parseKey(key).source === source;
      this.projectFamily(id, versions.filter(isKin), rows.filter(isKin));
    }
    return describeNames() === before ? [] : names;
  }

  private projectFamily(id: string, family: readonly Version[], rows: readonly MemoryRow[]): void {
    const { db } = this;
    const shown = shownOf(family);
    // The family's first id follows a move. Records that only share an id leave it to the one that came first.
    const [firstRow] = rows;
    const main =
      shown.find(({ cells }) => cells.moved_in) ?? shown.find(({ key }) => key === firstRow?.key) ?? shown[0];
    const rowOf = (version: Version): MemoryRow | undefined =>
      version === main ? firstRow : rows.find((row) => row !== firstRow && row.key === version.key);

    for (const row of rows) if (!shown.some((version) => rowOf(version) === row)) this.erase(row);
    let mainName = id;
    for (const version of main ? [main, ...shown.filter((other) => other !== main)] : []) {
      const { key, memory } = version;
      const held = rowOf(version);
      const name =
        held?.id ??
        [id, spareName(key), ...family.map((kin) => spareName(kin.key))].find(
          (free) => !this.findRow(free),
        ) ??
        id;
      if (held) this.update(held, { ...memory, id: name }, key);
      else this.add([{ key, memory: { ...memory, id: name } }]);
      if (version === main) mainName = name;
      if (name === id) db.run('DELETE FROM memory_names WHERE key = ?', [key]);
      else db.run('REPLACE INTO memory_names VALUES (?, ?, FALSE)', [key, name]);
    }
    for (const { key } of family.filter((version) => !shown.includes(version)))
      db.run('REPLACE INTO memory_names VALUES (?, ?, TRUE)', [key, mainName]);
  }

  private findRow(id: string): MemoryRow | undefined {
    return this.db.get<MemoryRow>('SELECT * FROM memories WHERE id = ?', [id]);
  }

  private add(memories: readonly { key: string; memory: Memory }[]): void {
    if (memories.length === 0) return;
    const { db } = this;
    const groups = joinGroups(
      db,
      memories.map(({ memory }) => memory),
    );
    db.insertAll(
      `INSERT OR FAIL INTO memories (${WRITTEN_COLUMNS})`,
      memories.map(({ key, memory }, at) => toValues(memory, key, groups[at] ?? null)),
    );
    const first = (db.value<number>('SELECT max(row) FROM memories') ?? 0) - memories.length + 1;
    // A link may have arrived before the memory that it starts from.
    const hasLinks = db.value('SELECT 1 FROM relationships');
    for (const { memory } of memories) {
      this.titles.push(memory.title, ...linkNamesOf(memory));
      if (hasLinks) this.rewritten.push(memory.id);
    }
    this.index(memories.map(({ memory }, at) => ({ row: first + at, memory })));
  }

  /** Every opening is a use, so that must not derive a long text again. False if there is no row yet. */
  private updateUse(id: string, cells: Cells): boolean {
    const { use_count, last_used = null } = readFields(cells);
    const sql = 'UPDATE memories SET use_count = ?, last_used = coalesce(?, last_used) WHERE id = ?';
    return this.db.run(sql, [use_count, last_used, id]).changes > 0;
  }

  private update(held: MemoryRow, memory: Memory, key: string): void {
    const [group = null] = joinGroups(this.db, [memory]);
    leaveGroup(this.db, held.group_id);
    const values = toValues(memory, key, group);
    const marks = values.map(() => '?').join();
    this.db.run(`UPDATE memories SET (${WRITTEN_COLUMNS}) = (${marks}) WHERE row = ?`, [...values, held.row]);
    const earlier = toMemory(held);
    const wasNamed = linkNamesOf(earlier);
    const isNamed = linkNamesOf(memory);
    if (
      (['title', 'workspace', 'trashed_at', 'status'] as const).some((name) => held[name] !== memory[name]) ||
      !isDeepStrictEqual(wasNamed, isNamed)
    )
      this.titles.push(held.title, memory.title, ...wasNamed, ...isNamed);
    if (held.workspace !== memory.workspace || held.content.includes('[[')) this.rewritten.push(memory.id);
    if (!isDeepStrictEqual(searchable(earlier), searchable(memory))) {
      this.unindex(held);
      this.index([{ row: held.row, memory }]);
    } else if (held.updated_at !== memory.updated_at) {
      this.dropTags(held.row, earlier);
      this.addTags([{ row: held.row, memory }]);
    }
  }

  private erase(held: MemoryRow): void {
    this.unindex(held);
    this.db.run('DELETE FROM memories WHERE row = ?', [held.row]);
    leaveGroup(this.db, held.group_id);
    this.db.run('DELETE FROM open_revisions WHERE memory_id = ?', [held.key]);
    dropDerivedLinksOf(this.db, held.id);
    this.titles.push(held.title, ...linkNamesOf(toMemory(held)));
    this.listeners.erase(this.db, { ...held, source: toMemory(held).source });
  }

  private addTags(entries: readonly { row: number; memory: Memory }[]): void {
    const tags = entries.flatMap(({ row, memory }) =>
      memory.tags.map((tag) => [tagIdentity(tag), memory.updated_at, row]),
    );
    this.db.insertAll('INSERT OR IGNORE INTO memory_tags', tags);
  }

  private dropTags(row: number, { tags, updated_at }: Memory): void {
    const sql = 'DELETE FROM memory_tags WHERE tag = ? AND tagged_update = ? AND row = ?';
    for (const tag of tags) this.db.run(sql, [tagIdentity(tag), updated_at, row]);
  }

  private index(entries: readonly { row: number; memory: Memory }[]): void {
    this.addTags(entries);
    for (const id of indexWikiLinks(this.db, entries)) this.rewritten.push(id);
    this.listeners.index(this.db, entries);
  }

  private unindex(row: MemoryRow): void {
    const memory = toMemory(row);
    this.dropTags(row.row, memory);
    if (unindexWikiLinks(this.db, row.row, memory)) this.rewritten.push(row.id);
    this.listeners.unindex(this.db, row.row);
  }
}

/**
 * Makes records anew from the derived rows of a damaged file. Where the record is wholly lost they take an
 * import's rank, so that the real one wins if another device still brings it.
 */
import type { Memory } from '../../../shared/memory';
import { titleFromContent } from '../../../shared/title';
import { CellWriter } from '../../kernel/cell-writer';
import { isErased } from '../../kernel/cells';
import { beginEdit, type Editor } from '../../kernel/edit';
import { relationshipId } from '../../kernel/ids';
import { isPrivatePlace, parseKey, placeOf, workspacePlace } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { deriveMemory } from '../../model/memory/derive';
import { writeProperties } from '../../model/memory/fields';
import { findKey } from '../../model/memory/names';
import { birthWriter } from '../../model/memory/write';
import {
  linkKey,
  RELATIONSHIP_DEFAULTS,
  writeRelationshipProperties,
  type RelationshipRow,
} from '../../model/relationship/projection';
import { fromRevisionToken, loadRevisionGraph, revisionRecord } from '../../model/text/revisions';
import { aliasesOf } from '../../model/workspace/aliases';
import { scopeIn } from '../../model/workspace/scope';

const repairer = (store: Store): Editor => ({
  store,
  id: store.newId(),
  operation: 'repair_store',
  caller: { kind: 'person', client: 'repair', session: '', workspace: null },
});

function saveCells(store: Store, key: string, { cells }: CellWriter): void {
  putRecords(store, [{ kind: 'memory', id: key, cells }]);
}

function recreateFields(store: Store, key: string, memory: Memory): void {
  const held = readCells(store.db, 'memory', key);
  const edit = beginEdit(repairer(store), { rank: held ? 'edit' : 'import' });
  // The row names the workspace by its present id, and the record by the one that it was born under.
  const scopes = [memory.workspace, ...(memory.workspace ? aliasesOf(store.db, memory.workspace) : [])];
  const { place } = parseKey(key);
  const born = scopes.find((each) => workspacePlace(placeOf(each)) === workspacePlace(place));
  const scope = scopeIn(born ?? memory.workspace, { private: isPrivatePlace(place) });
  const writer = held ? new CellWriter(held, edit.stamp) : birthWriter(scope, edit);
  writeProperties(writer, memory);
  writer.set('created', { at: memory.created_at, by: memory.created_by });
  writer.set('updated', { at: memory.updated_at, by: memory.updated_by });
  if (!held) {
    writer.set('last_used', memory.last_used);
    writer.set('last_review_at', memory.last_review_at);
    for (const name of ['use_count', 'review_count', 'cross_domain_count'] as const)
      writer.startCounter(name, memory[name]);
  }
  saveCells(store, key, writer);
}

function recreateText(
  store: Store,
  key: string,
  { title, content, summary, revision, updated_at, updated_by }: Memory,
): void {
  const heads = loadRevisionGraph(store.db, key).heads();
  // Naming the lost revision as a parent keeps it from showing as a conflict if it turns up.
  const parents = [...new Set([...fromRevisionToken(revision), ...heads.map((head) => head.id)])];
  const text = { title: title === titleFromContent(content) ? null : title, content, summary };
  const edit = { ...beginEdit(repairer(store), { rank: 'import' }), at: updated_at, by: updated_by };
  putRecords(store, [revisionRecord(key, text, parents, edit)]);
}

export function recreateMemory(store: Store, key: string, memory: Memory, hasRecord: boolean): void {
  const { db } = store;
  const read = (): Memory | undefined =>
    deriveMemory(db, key, readCells(db, 'memory', key) ?? {}, loadRevisionGraph(db, key));
  if (isErased(readCells(db, 'memory', key))) return;
  let held = read();
  if (held && held.updated_at > memory.updated_at) return;
  if (!hasRecord) recreateFields(store, key, memory);
  held = hasRecord ? held : read();
  const differs = (['title', 'content', 'summary', 'conflicted'] as const).some(
    (name) => held?.[name] !== memory[name],
  );
  if (differs) recreateText(store, key, memory);
  held = differs ? read() : held;
  if (!held || (held.trashed_at === null) === (memory.trashed_at === null)) return;
  const writer = new CellWriter(readCells(db, 'memory', key) ?? {}, beginEdit(repairer(store)).stamp);
  const heads = loadRevisionGraph(db, key)
    .heads()
    .map(({ id }) => id);
  writer.set('trashed', memory.trashed_at && { at: memory.trashed_at, heads });
  saveCells(store, key, writer);
}

export function recreateRelationship(store: Store, row: RelationshipRow): void {
  const { id, from_memory_id, to_memory_id, type, strength, valid_until, created_at, unlinked } = row;
  const isWhole =
    id === relationshipId(from_memory_id, to_memory_id, type) &&
    store.db.value('SELECT json_valid(?)', [String(row.fields)]);
  const [from, to] = isWhole ? [from_memory_id, to_memory_id].map((end) => findKey(store.db, end)) : [];
  if (from === undefined || to === undefined) return;

  const ends = { from_memory_id: from, to_memory_id: to, type };
  const held = readCells(store.db, 'relationship', linkKey(ends));
  const fields = JSON.parse(row.fields) as { evidence_count?: number };
  const writer = new CellWriter(
    held ?? {},
    beginEdit(repairer(store), { rank: held ? 'edit' : 'import' }).stamp,
  );
  writer.set('ends', ends);
  writer.set('unlinked', unlinked === 1, false);
  writer.set('created_at', created_at);
  if (!held) writer.startCounter('evidence_count', fields.evidence_count ?? 1);
  writeRelationshipProperties(writer, { ...RELATIONSHIP_DEFAULTS, ...fields, strength, valid_until });
  putRecords(store, [{ kind: 'relationship', id: linkKey(ends), cells: writer.cells }]);
}

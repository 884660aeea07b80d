/** Turns a draft into the records that add it, or that bring its memory up to date. Nothing is written here. */
import type { MemoryText } from '../../../shared/memory';
import type { Database } from '../../db/database';
import { isPlaceholder } from '../../entity/entities';
import { writeProperties } from '../../memory/fields';
import { findMemory } from '../../memory/read';
import { CellWriter } from '../../records/cell-writer';
import type { Cell, StoredRecord } from '../../records/cells';
import { isEdit } from '../../records/clock';
import type { Edit } from '../../records/edit';
import { formatObservations, parseObservations } from '../../text/observations';
import { RevisionGraph, type RevisionNode } from '../../text/revision-graph';
import {
  fromRevisionToken,
  idOfRevision,
  loadRevisionGraph,
  revisionRecord,
  toRevisionToken,
} from '../../text/revisions';
import type { MemoryDraft } from '../draft';
import { defined } from '../read/field-reader';
import { overwriting, valuesUnder, wasUndone, type Change } from './change';
import type { Home } from './find-home';
import {
  draftHash,
  isEntity,
  isLineageKey,
  isSameText,
  lineageKey,
  lineagesOf,
  wantedId,
  type Lineage,
} from './identity';
import { textOfLineage } from './recognise-source';

function cellsOf(draft: MemoryDraft, id: string, edit: Edit): Record<string, Cell> {
  const { facts, properties } = draft;
  const writer = new CellWriter({}, edit.stamp);
  const wasRemapped = draft.id !== undefined && draft.id !== id;
  writeProperties(
    writer,
    wasRemapped ? { ...properties, meta: { ...properties.meta, original_id: draft.id } } : properties,
  );
  const created = { at: facts.created_at ?? facts.updated_at ?? edit.at, by: facts.created_by ?? edit.by };
  writer.set('workspace', facts.workspace);
  writer.set('created', created);
  writer.set('updated', { at: facts.updated_at ?? created.at, by: facts.updated_by ?? created.by }, created);
  writer.set('last_used', facts.last_used, created.at);
  writer.set('last_review_at', facts.last_review_at);
  writer.startCounter('use_count', facts.use_count ?? 1);
  writer.startCounter('review_count', facts.review_count);
  writer.startCounter('cross_domain_count', facts.cross_domain_count);
  return writer.cells;
}

function lineageCell(draft: MemoryDraft, id: string, revision: string, edit: Edit): Cell {
  const wanted = draft.note === undefined ? id : wantedId(draft);
  const lineage: Lineage = defined({
    hash: draftHash(draft),
    revision,
    wanted: wanted === id ? undefined : wanted,
    updated_at: draft.facts.updated_at,
  });
  return [edit.stamp, lineage];
}

/** The revisions of a Loci export. Each is stamped just after the one before, which keeps their order. */
function historyRecords(id: string, draft: MemoryDraft, written: Edit, restamp: () => Edit): StoredRecord[] {
  const newIds = new Map<string, string>();
  const texts = new Map<string, MemoryText>();
  const nodes: RevisionNode[] = [];
  const records = (draft.history ?? []).map(({ id: oldId, parents: oldParents, at, by, ...text }) => {
    const { stamp } = restamp();
    const parents = oldParents.flatMap((parent) => newIds.get(parent) ?? []);
    const record = revisionRecord(id, text, parents, { stamp, at, by });
    newIds.set(oldId, idOfRevision(record.id));
    texts.set(idOfRevision(record.id), text);
    nodes.push({ id: idOfRevision(record.id), parents, stamp });
    return record;
  });
  // The text may have been changed in the file since.
  const derived = new RevisionGraph(nodes, (revision) => texts.get(revision) as MemoryText).derive(
    isEntity(draft),
  );
  if (!derived || isSameText(derived.text, draft.text)) return records;
  return [
    ...records,
    revisionRecord(id, draft.text, derived.combined, { ...written, stamp: restamp().stamp }),
  ];
}

export function planAddition(
  draft: MemoryDraft,
  id: string,
  source: string,
  edit: Edit,
  restamp: () => Edit,
): Change {
  const { text, facts, history } = draft;
  const written = {
    ...edit,
    at: facts.updated_at ?? facts.created_at ?? edit.at,
    by: facts.updated_by ?? edit.by,
  };
  const revisions = history
    ? historyRecords(id, draft, written, restamp)
    : [revisionRecord(id, text, [], written)];
  const cells = cellsOf(draft, id, edit);
  const cell = lineageCell(draft, id, idOfRevision(revisions.at(-1)?.id ?? ''), edit);
  cells[lineageKey(source)] = cell;
  const lineage = { source, hash: (cell[1] as Lineage).hash as string };
  return { kind: 'memory', id, lineage, records: [{ kind: 'memory', id, cells }, ...revisions] };
}

export const keepingObservations = (
  text: MemoryText,
  keeps: (observation: string) => boolean,
): MemoryText => {
  const observations = parseObservations(text.content);
  return observations.every(keeps)
    ? text
    : { ...text, content: formatObservations(observations.filter(keeps)) };
};

/** What an edit took out of an entity does not come back through a source that had not brought it before. */
function withoutRemoved(text: MemoryText, graph: RevisionGraph, standing: MemoryText[]): MemoryText {
  if (!graph.nodes.some(({ stamp }) => isEdit(stamp))) return text;
  const observationsOf = (texts: MemoryText[]): Set<string> =>
    new Set(texts.flatMap(({ content }) => parseObservations(content)));
  const [kept, earlier] = [
    observationsOf(standing),
    observationsOf(graph.nodes.map(({ id }) => graph.textOf(id))),
  ];
  return keepingObservations(text, (observation) => kept.has(observation) || !earlier.has(observation));
}

/**
 * The source's new text builds on its last, so edits made since merge with it as they would in a sync,
 * and win where they overlap. Undefined when there is nothing to write.
 */
export function planUpdate(
  db: Database,
  draft: MemoryDraft,
  { id, cells: held, source }: Home & { kind: 'own' },
  edit: Edit,
): Change | undefined {
  const lineages = lineagesOf(held);
  const lineage = lineages.get(source);
  const hash = draftHash(draft);
  const isRevived = wasUndone(held.trashed);
  const memory = lineage?.hash === hash && !isRevived ? undefined : findMemory(db, id);
  if (!memory) return undefined;
  if (
    !isRevived &&
    isPlaceholder({ ...memory, content: draft.text.content, meta: draft.properties.meta ?? {} })
  )
    return undefined;
  const { updated_at, created_at, workspace } = draft.facts;
  // An older copy of the source does not take back what a newer one brought.
  if (!isRevived && lineage?.updated_at && updated_at && updated_at < lineage.updated_at) return undefined;

  const graph = loadRevisionGraph(db, id);
  const takesOver = isRevived || isPlaceholder(memory);
  const isShared = !takesOver && (!lineage || lineages.size > 1 || isEdit(held.created?.[0] ?? ''));
  const brought = lineage && textOfLineage(db, id, lineage);
  let text = draft.text;
  let parents = lineage ? fromRevisionToken(lineage.revision) : [];
  let replacedText = brought;
  if (takesOver) {
    parents = fromRevisionToken(memory.revision);
    replacedText = { title: memory.title, content: memory.content, summary: memory.summary };
  } else if (isEntity(draft)) {
    text = withoutRemoved(text, graph, brought ? [memory, brought] : [memory]);
    const observations = new Set(parseObservations(memory.content));
    replacedText ??= keepingObservations(text, (observation) => observations.has(observation));
  }
  const isNewText = !replacedText || !isSameText(text, replacedText);

  const keeps = (key: string): boolean =>
    isLineageKey(key) ||
    key === 'updated' ||
    (key === 'created' && (isShared || created_at === undefined)) ||
    (key === 'workspace' && workspace === undefined) ||
    (isShared && (held[key]?.[1] ?? null) !== null);
  const wanted = cellsOf(draft, id, edit);
  wanted.created = [edit.stamp, { at: created_at, by: draft.facts.created_by ?? memory.created_by }];
  const cells = overwriting(held, wanted, edit.stamp, keeps);
  if (!isNewText && Object.keys(cells).length === 0) return undefined;

  const written = { ...edit, at: updated_at ?? edit.at, by: draft.facts.updated_by ?? edit.by };
  // A source with nothing on this memory yet gets a first revision even so, for its next change to build on.
  const revisions = isNewText || parents.length === 0 ? [revisionRecord(id, text, parents, written)] : [];
  const revision = toRevisionToken(
    revisions.length ? revisions.map((record) => idOfRevision(record.id)) : parents,
  );
  cells.updated = [edit.stamp, { at: written.at, by: written.by }];
  for (const other of takesOver ? lineages.keys() : []) cells[lineageKey(other)] = [edit.stamp, null];
  cells[lineageKey(source)] = lineageCell(draft, id, revision, edit);
  const replaced = {
    values: valuesUnder(cells, held),
    ...(isNewText && replacedText && { text: replacedText }),
  };
  const records: StoredRecord[] = [{ kind: 'memory', id, cells }, ...revisions];
  return { kind: 'memory', id, records, lineage: { source, hash }, ...(!isRevived && { replaced }) };
}

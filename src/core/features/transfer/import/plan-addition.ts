/** Turns a draft into the records that add it. Nothing is written here. */
import { writeProperties } from '../../../model/memory/fields';
import { birthWriter } from '../../../model/memory/write';
import { idInKey, type ScopeId } from '../../../kernel/keys';
import type { CellWriter } from '../../../kernel/cell-writer';
import type { Cell, StoredRecord } from '../../../kernel/cells';
import type { Edit } from '../../../kernel/edit';
import {
  loserOf,
  RevisionGraph,
  type RevisionNode,
  type RevisionText,
} from '../../../model/text/revision-graph';
import { idOfRevision, revisionRecord } from '../../../model/text/revisions';
import type { MemoryDraft } from '../draft';
import { defined } from '../read/field-reader';
import type { Change } from './change';
import { draftHash, isEntity, isSameText, lineageKey, wantedId, type Lineage } from './identity';

export function cellsOf(
  { facts, properties }: MemoryDraft,
  writer: CellWriter,
  edit: Edit,
): Record<string, Cell> {
  writeProperties(writer, properties);
  const created = { at: facts.created_at ?? facts.updated_at ?? edit.at, by: facts.created_by ?? edit.by };
  writer.set('created', created);
  writer.set('updated', { at: facts.updated_at ?? created.at, by: facts.updated_by ?? created.by }, created);
  writer.set('last_used', facts.last_used, created.at);
  writer.set('last_review_at', facts.last_review_at);
  writer.startCounter('use_count', facts.use_count ?? 1);
  writer.startCounter('review_count', facts.review_count);
  writer.startCounter('cross_domain_count', facts.cross_domain_count);
  return writer.cells;
}

export function lineageCell(draft: MemoryDraft, key: string, revision: string, edit: Edit): Cell {
  const id = idInKey(key);
  const wanted = draft.note === undefined ? id : wantedId(draft);
  const lineage: Lineage = defined({
    hash: draftHash(draft),
    revision,
    wanted: wanted === id ? undefined : wanted,
    updated_at: draft.facts.updated_at,
    from: draft.pathMark,
  });
  return [edit.stamp, lineage];
}

/** The revisions of a Loci export. Each is stamped just after the one before, which keeps their order. */
function historyRecords(key: string, draft: MemoryDraft, written: Edit, restamp: () => Edit): StoredRecord[] {
  const newIds = new Map<string, string>();
  const texts = new Map<string, RevisionText>();
  /** A clash's name starts with a revision's id. */
  const renamed = (names: readonly string[] = []): string[] =>
    names.flatMap((old) => newIds.get(loserOf(old))?.concat(old.slice(loserOf(old).length)) ?? []);
  const nodes: RevisionNode[] = [];
  const records = (draft.history ?? []).map(({ id: oldId, parents: oldParents, at, by, ...text }) => {
    const { stamp } = restamp();
    const parents = oldParents.flatMap((parent) => newIds.get(parent) ?? []);
    const clashes = renamed(text.clashes);
    const record = revisionRecord(key, text, parents, { stamp, at, by }, clashes);
    newIds.set(oldId, idOfRevision(record.id));
    texts.set(idOfRevision(record.id), { ...text, clashes });
    nodes.push({ id: idOfRevision(record.id), parents, stamp });
    return record;
  });
  // The text may have been changed in the file since.
  const graph = new RevisionGraph(nodes, (revision) => texts.get(revision) as RevisionText);
  const derived = graph.derive(isEntity(draft));
  if (!derived || isSameText(derived.text, draft.text)) return records;
  const { parents, clashes } = graph.toBuildOn(isEntity(draft), derived.conflicting);
  return [
    ...records,
    revisionRecord(key, draft.text, parents, { ...written, stamp: restamp().stamp }, clashes),
  ];
}

export function planAddition(
  draft: MemoryDraft,
  { key, scope, source }: { key: string; scope: ScopeId; source: string },
  edit: Edit,
  restamp: () => Edit,
): Change {
  const { text, history, fileDates } = draft;
  const isUndated = draft.facts.created_at === undefined && draft.facts.updated_at === undefined;
  const facts =
    isUndated && fileDates
      ? { ...draft.facts, created_at: fileDates.created, updated_at: fileDates.updated }
      : draft.facts;
  const written = {
    ...edit,
    at: facts.updated_at ?? facts.created_at ?? edit.at,
    by: facts.updated_by ?? facts.created_by ?? edit.by,
  };
  const revisions = history
    ? historyRecords(key, draft, written, restamp)
    : [revisionRecord(key, text, [], written)];
  const cells = cellsOf({ ...draft, facts }, birthWriter(scope, edit), edit);
  const cell = lineageCell(draft, key, idOfRevision(revisions.at(-1)?.id ?? ''), edit);
  cells[lineageKey(source)] = cell;
  const lineage = { source, hash: (cell[1] as Lineage).hash as string };
  return { kind: 'memory', key, lineage, records: [{ kind: 'memory', id: key, cells }, ...revisions] };
}

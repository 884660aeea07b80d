/** The kinds of record that make up the model. */
import { isErased, type StoredRecord } from '../kernel/cells';
import { timeOf } from '../kernel/clock';
import { isKey, isPrivateScope, parseKey, placeOf, UNKNOWN_PLACE } from '../kernel/keys';
import { ownerInId, type Kind } from '../kernel/kinds';
import { readCells } from '../kernel/read';
import type { Database } from '../platform/db/database';
import { isBookkeeping, scopeOf } from './memory/fields';
import { MemoryProjection, type MemoryListeners } from './memory/projection';
import { rescueUnseenWords } from './memory/rescued-edits';
import { copyOfTakenBack } from './memory/take-back';
import { ORIGIN, originKind } from './origin';
import {
  linksTouching,
  projectRelationships,
  rekeyLink,
  relationshipEnds,
  removeRelationship,
  reprojectLinksOf,
} from './relationship/projection';
import { deriveWikiLinks, memoriesLinkingTo } from './relationship/wiki-links';
import { packRevision, unpackRevision } from './text/packing';
import { isGarbledRevision } from './text/revision-id';
import {
  deleteRevision,
  idOfRevision,
  loadRevisionGraph,
  projectRevisions,
  revisionBody,
} from './text/revisions';
import { projectWorkspace, workspacesNamedBy } from './workspace/aliases';

const ON_MEMORY = { kind: 'memory' };

const workspace: Kind = {
  keepsPresentOnRestore: true,
  faultOf: (record) =>
    workspacesNamedBy(record).some(isPrivateScope) ? 'A private scope is no workspace.' : undefined,
  placesOf: (record) => workspacesNamedBy(record).map(placeOf),
  project(db, records, touch) {
    for (const record of records) for (const key of projectWorkspace(db, record)) touch('memory', key);
  },
};

/** Format 1 moved a memory with its history, and did not note where that was written. */
function isFromBeforeMove({ id, cells }: StoredRecord, db: Database): boolean {
  const key = ownerInId(id);
  const movedAt = readCells(db, 'memory', key)?.unplaced_past?.[0];
  if (!movedAt || timeOf(cells.body?.[0] ?? '') >= timeOf(movedAt)) return false;
  const graph = loadRevisionGraph(db, key);
  return !!graph.find(idOfRevision(id)) && !graph.heads().some((head) => head.id === idOfRevision(id));
}

const revision: Kind = {
  owner: ON_MEMORY,
  faultOf(record) {
    if (ownerInId(record.id) === record.id || !revisionBody(record.cells))
      return 'It holds no readable text.';
    // It would take the place of the sound one, which others may be deltas of.
    return isGarbledRevision(record) ? 'Its text is damaged.' : undefined;
  },
  placesOf: (record, db) => (isFromBeforeMove(record, db) ? [UNKNOWN_PLACE] : undefined),
  project(db, records, touch) {
    for (const [key, graphOfNew] of projectRevisions(db, records)) touch('memory', key, graphOfNew);
  },
  remove: (db, id) => deleteRevision(db, ownerInId(id), idOfRevision(id)),
  pack: packRevision,
  unpack: unpackRevision,
};

const memory = (listeners: MemoryListeners): Kind => ({
  faultOf: ({ id, cells }) =>
    isErased(cells) || parseKey(id).place === placeOf(scopeOf(cells))
      ? undefined
      : 'It claims another scope than the one that it was born in.',
  isBookkeeping,
  project(db, records) {
    const projection = new MemoryProjection(db, listeners);
    const relinked = reprojectLinksOf(db, projection.project(records));
    deriveWikiLinks(db, [...relinked, ...projection.rewritten, ...memoriesLinkingTo(db, projection.titles)]);
  },
  rescue(...given) {
    rescueUnseenWords(...given);
    return copyOfTakenBack(...given);
  },
});

const relationship: Kind = {
  owner: {
    ...ON_MEMORY,
    keysOf({ cells }) {
      const ends = relationshipEnds(cells);
      return ends ? [ends.from_memory_id, ends.to_memory_id] : [];
    },
    find: linksTouching,
    rekey: rekeyLink,
  },
  faultOf({ cells }) {
    const ends = relationshipEnds(cells);
    return ends && isKey(ends.from_memory_id) && isKey(ends.to_memory_id)
      ? undefined
      : 'It does not name its two ends.';
  },
  isBookkeeping: (cell) => cell === 'ends' || cell === 'updated',
  project: (db, records) => deriveWikiLinks(db, projectRelationships(db, records)),
  remove: removeRelationship,
};

export const modelKinds = (listeners: MemoryListeners): [string, Kind][] =>
  Object.entries({
    workspace,
    [ORIGIN]: originKind,
    revision,
    memory: memory(listeners),
    relationship,
    // Each person's map is laid out from their whole store.
    position: { owner: ON_MEMORY, keepsPresentOnRestore: true, isPrivate: true },
  });

/** A conflict is a revision whose words lost to another's. Resolving it writes a revision that no longer lists it. */
import { LociError } from '../../../shared/errors';
import type { Memory, MemoryText } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Conflict, ConflictVersion } from '../../../shared/operations/conflicts';
import { titleFromContent } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { changesetOf } from '../../kernel/changesets';
import { beginEdit, stampedOver } from '../../kernel/edit';
import { readPeople, shownAuthor } from '../../kernel/people';
import { keyOf } from '../../model/memory/names';
import { findMemory, requireMemory } from '../../model/memory/read';
import { dropRescuedEdit, rescuedEdits, type RescuedEdit } from '../../model/memory/rescued-edits';
import { changedText } from '../../model/memory/revise-text';
import { createMemory, memoryWriter, saveMemory } from '../../model/memory/write';
import { sealRevisions } from '../../model/text/open-revisions';
import { loserOf, losersOf } from '../../model/text/revision-graph';
import {
  fromRevisionToken,
  loadRevisionGraph,
  readRevision,
  revisionRecord,
  type RevisionBody,
} from '../../model/text/revisions';
import type { Database } from '../../platform/db/database';
import { CONFLICTED_IDS, countConflicts } from './conflict-count';

type Resolution = ParsedInput<'resolve_conflict'>;

const toVersion = (
  db: Database,
  revision: string,
  { title, content, summary, at, by }: RevisionBody,
): ConflictVersion => ({
  revision,
  title: title ?? titleFromContent(content),
  content,
  summary,
  created_at: at,
  created_by: shownAuthor(readPeople(db), by),
});

function conflictsOf(db: Database, memory_id: string): Conflict[] {
  const memory = findMemory(db, memory_id);
  const rescued = rescuedEdits(db, memory_id).map(({ revision, body, tags, takenBackBy }) => {
    const other = { ...toVersion(db, revision, body), tags };
    return { memory_id, title: other.title, current: null, other, taken_back_by: takenBackBy };
  });
  if (!memory) return rescued;
  const key = keyOf(db, memory_id);
  const isEntity = memory.type === 'entity';
  const graph = loadRevisionGraph(db, key);
  const derived = memory.conflicted && graph.derive(isEntity);
  if (!derived) return [];
  const newest = readRevision(db, key, derived.combined[0] ?? '');
  return losersOf(derived).map((id) => {
    const loser = graph.find(id) ? readRevision(db, key, id) : newest;
    return {
      memory_id,
      title: memory.title,
      current: toVersion(db, memory.revision, { ...newest, ...derived.text }),
      other: toVersion(db, id, { ...loser, ...graph.withOther(isEntity, derived, id) }),
    };
  });
}

export function listConflicts(
  { store: { db } }: Call,
  { memory_id, limit, offset }: ParsedInput<'list_conflicts'>,
): Output<'list_conflicts'> {
  return db.read(() => {
    if (memory_id !== undefined) {
      const conflicts = conflictsOf(db, memory_id);
      return { conflicts, total: Math.min(1, conflicts.length) };
    }
    const ids = db.column<string>(`${CONFLICTED_IDS} ORDER BY 1 LIMIT ? OFFSET ?`, [limit, offset]);
    return { conflicts: ids.flatMap((id) => conflictsOf(db, id)), total: countConflicts(db) };
  });
}

function mergedText(
  from: MemoryText,
  { title, content, summary }: Resolution,
  other?: MemoryText,
): MemoryText {
  if ([title, content, summary].every((field) => field === undefined) || content?.trim() === '') {
    throw new LociError({
      code: 'INVALID_INPUT',
      message: 'The merge has no text.',
      remediation: 'Give its content, or keep one of the two texts.',
      context: { parameter: 'content' },
    });
  }
  // The merge may hold the lines of both.
  const heldLength = from.content.length + (other?.content.length ?? 0);
  return changedText(from, { title, content, summary }, { heldLength });
}

function settleRescued(call: Call, rescued: RescuedEdit, input: Resolution): Memory | null {
  const { store } = call;
  const { revision, body, type, tags, workspace, origins } = rescued;
  dropRescuedEdit(store, input.memory_id, revision);
  const edit = beginEdit(call);
  changesetOf(store.db, edit);
  if (input.keep === 'current') return null;
  const text = input.keep === 'merge' ? mergedText(body, input) : body;
  return createMemory(store, { text, properties: { type, tags }, workspace, origins }, edit);
}

const noSuchConflict = (memory_id: string): LociError =>
  new LociError({
    code: 'INVALID_INPUT',
    message: 'This memory has no such conflict. It may have been resolved on another device.',
    remediation: 'Look at the list of conflicts again. Nothing was changed.',
    context: { memory_id },
  });

function settleOverlap(call: Call, input: Resolution): Memory {
  const { store } = call;
  const memory = requireMemory(call, input.memory_id, { includeTrashed: true });
  const isEntity = memory.type === 'entity';
  const key = keyOf(store.db, memory.id);
  const graph = loadRevisionGraph(store.db, key, { keepsMerges: true });
  const open = graph.derive(isEntity)?.conflicting.map(loserOf) ?? [];
  const otherId = input.other_revision ?? open[0] ?? '';
  const compared = graph.findAll(fromRevisionToken(input.current_revision ?? memory.revision));
  const current = compared && graph.derive(isEntity, compared);
  // A merge that the person typed is saved even if the conflict was settled meanwhile.
  const isWanted = open.includes(otherId) || (input.keep === 'merge' && graph.find(otherId));
  if (!current || !isWanted) throw noSuchConflict(memory.id);

  // Built on as well: a head that shares no past with the text, and so was never merged into it.
  const apart = [...losersOf(current), ...current.combined].includes(otherId)
    ? undefined
    : graph.find(otherId);
  const tips = apart ? [...compared, apart] : compared;
  const inherited = apart ? (graph.derive(isEntity, [apart])?.conflicting ?? []) : [];
  const staying = [...new Set([...current.conflicting, ...inherited])].filter(
    (clash) => loserOf(clash) !== otherId,
  );
  const other = graph.withOther(isEntity, current, otherId);
  let text = input.keep === 'other' ? other : current.text;
  if (input.keep === 'merge') text = mergedText(current.text, input, other);
  const edit = beginEdit(call);
  sealRevisions(store.db, [key]);
  const revision = revisionRecord(
    key,
    text,
    tips.map(({ id }) => id),
    stampedOver(edit, tips),
    staying,
  );
  saveMemory(store, memory.id, edit, memoryWriter(store, memory.id, edit), [revision]);
  return requireMemory(call, memory.id, { includeTrashed: true });
}

export function resolveConflict(call: Call, input: Resolution): Output<'resolve_conflict'> {
  const { db } = call.store;
  return db.write(() => {
    const rescued = rescuedEdits(db, input.memory_id).find(
      ({ revision }) => revision === (input.other_revision ?? revision),
    );
    return { memory: rescued ? settleRescued(call, rescued, input) : settleOverlap(call, input) };
  });
}

/** A memory as its record and revisions make it. */
import type { Memory } from '../../../shared/memory';
import { titleFromContent } from '../../../shared/title';
import type { Cells } from '../../kernel/cells';
import { isEdit, type Stamp } from '../../kernel/clock';
import { readSeen } from '../../kernel/erasure';
import { idInKey, isPrivateScope } from '../../kernel/keys';
import type { Database } from '../../platform/db/database';
import type { RevisionGraph } from '../text/revision-graph';
import { toRevisionToken } from '../text/revisions';
import { currentScope } from '../workspace/aliases';
import { MEMORY_DEFAULTS, readFields, wordCells, type MemoryFields } from './fields';

const UNKNOWN_MOMENT = { at: new Date(0).toISOString(), by: { client: 'unknown', device: 'unknown' } };

/** An edit of the text that the move to the trash did not see survives it. An import survives only a move to another scope. */
function trashedAt(trashed: MemoryFields['trashed'], cells: Cells, graph: RevisionGraph): string | null {
  if (!trashed) return null;
  const hasAllSeen = trashed.heads.every((id) => graph.find(id));
  const survives = (stamp: Stamp): boolean => isEdit(stamp) || trashed.moved !== undefined;
  const editedSince =
    hasAllSeen && graph.heads().some(({ id, stamp }) => survives(stamp) && !trashed.heads.includes(id));
  // What a move left behind is out of sight, so a tag that it missed would be lost with it.
  const wasSeen = trashed.moved === undefined ? undefined : readSeen(trashed.moved);
  const labelledSince = wasSeen && wordCells(cells).some(([, [stamp]]) => isEdit(stamp) && !wasSeen(stamp));
  return editedSince || labelledSince ? null : trashed.at;
}

/** Undefined until a revision has arrived. Its id is the one in the key, which `names.ts` may overrule. */
export function deriveMemory(
  db: Database,
  key: string,
  cells: Cells,
  graph: RevisionGraph,
): Memory | undefined {
  const fields = readFields(cells);
  const { created = UNKNOWN_MOMENT, updated = created, workspace } = fields;
  const derived = graph.derive(fields.type === 'entity');
  if (!derived) return undefined;
  const { title, content, summary } = derived.text;
  // Spelled out, because spreading objects took a quarter of the time of a large pull.
  return {
    id: idInKey(key),
    revision: toRevisionToken(derived.combined),
    title: title ?? titleFromContent(content),
    content,
    summary,
    type: fields.type ?? MEMORY_DEFAULTS.type,
    entity_type: fields.entity_type ?? null,
    tags: fields.tags,
    entities: fields.entities,
    source: fields.source ?? null,
    meta: fields.meta,
    context: fields.context,
    importance: fields.importance ?? MEMORY_DEFAULTS.importance,
    confidence: fields.confidence ?? MEMORY_DEFAULTS.confidence,
    effectiveness: fields.effectiveness ?? null,
    strength: fields.strength ?? MEMORY_DEFAULTS.strength,
    status: fields.status ?? MEMORY_DEFAULTS.status,
    pinned: fields.pinned ?? MEMORY_DEFAULTS.pinned,
    done: fields.done ?? MEMORY_DEFAULTS.done,
    valid_until: fields.valid_until ?? null,
    workspace: currentScope(db, workspace || null),
    private: isPrivateScope(workspace ?? null),
    use_count: fields.use_count,
    last_used: fields.last_used ?? created.at,
    review_count: fields.review_count,
    last_review_at: fields.last_review_at ?? null,
    cross_domain_count: fields.cross_domain_count,
    trashed_at: trashedAt(fields.trashed, cells, graph),
    conflicted: derived.conflicting.length > 0,
    created_at: created.at,
    created_by: created.by,
    updated_at: updated.at,
    updated_by: updated.by,
  };
}

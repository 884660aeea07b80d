import * as z from 'zod';
import { LociError } from '../../../shared/errors';
import {
  CONTEXT_LISTS,
  memoryStatus,
  memoryTextSchema,
  type Memory,
  type MemoryContext,
  type MemoryText,
} from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { parseInput } from '../../../shared/parse-input';
import type { Relationship } from '../../../shared/relationship';
import { titleFromContent } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { isEdit } from '../../kernel/clock';
import { beginEdit, type Edit } from '../../kernel/edit';
import { readWithDependents } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import {
  MEMORY_DEFAULTS,
  tagIdentity,
  writeProperties,
  type MemoryProperties,
} from '../../model/memory/fields';
import { keyOf } from '../../model/memory/names';
import { findMemory, requireMemory } from '../../model/memory/read';
import { readBehind } from '../../model/memory/read-behind';
import { createMemory, memoryWriter, saveMemory, writeTrashed } from '../../model/memory/write';
import { originsOf } from '../../model/origin';
import { contextSource } from '../../model/relationship/context';
import { toRelationship } from '../../model/relationship/projection';
import { selectRelationships, visibleClause } from '../../model/relationship/read';
import { link, setUnlinked } from '../../model/relationship/write';
import { mergeText } from '../../model/text/merge-text';
import { addObservations, parseObservations } from '../../model/text/observations';
import { sealRevisions } from '../../model/text/open-revisions';
import { fromRevisionToken, loadRevisionGraph } from '../../model/text/revisions';
import { scopeIn } from '../../model/workspace/scope';
import { allOf, clause } from '../../platform/db/sql';

const SOURCE_LINK = 'CONSOLIDATED_FROM';

/** Kept on the link to each source, so that any device can undo the merge. */
const undoSchema = z.object({ status: memoryStatus, relationships: z.array(z.string()) });

type Sources = [Memory, ...Memory[]];

/** Newest first, since the newest gives the merged memory its title and type. */
function requireSources(call: Call, ids: readonly string[]): Sources {
  const sources = [...new Set(ids)].map((id) => requireMemory(call, id));
  const refuse = (message: string, remediation: string): never => {
    throw new LociError({
      code: 'VALIDATION_FAILED',
      message,
      remediation,
      context: { parameter: 'memory_ids' },
    });
  };
  if (sources.length < 2) refuse('A merge takes at least two different memories.', 'Name another memory.');
  if (new Set(sources.map(({ workspace }) => workspace)).size > 1) {
    refuse('These memories are in different scopes.', 'Move them into one scope first, then merge.');
  }
  return sources.sort((a, b) => b.updated_at.localeCompare(a.updated_at)) as Sources;
}

function combine(sources: Sources): Omit<Output<'preview_merge'>, 'revisions'> {
  const [newest, ...older] = sources;
  const wording = (text: string): string => text.toLowerCase().replace(/\s+/g, ' ').trim();
  const content = older.reduce((merged, source) => {
    if (newest.type === 'entity') return addObservations(merged, parseObservations(source.content));
    const said = new Set(merged.split('\n\n').map(wording));
    // Code may repeat a paragraph on purpose, so text with a code block is kept whole.
    const paragraphs = source.content.includes('```') ? [source.content] : source.content.split('\n\n');
    return [merged, ...paragraphs.filter((paragraph) => !said.has(wording(paragraph)))].join('\n\n');
  }, newest.content);
  const tags = new Map(sources.flatMap((source) => source.tags).map((tag) => [tagIdentity(tag), tag]));
  return { title: newest.title, content, tags: [...tags.values()] };
}

function mergedProperties(sources: Sources, tags: string[]): Partial<MemoryProperties> {
  const highest = (field: 'importance' | 'confidence' | 'strength'): number =>
    Math.max(...sources.map((source) => source[field]));
  const oldestFirst = sources.toReversed();
  const context: MemoryContext = Object.assign({}, ...oldestFirst.map((each) => each.context));
  for (const name of CONTEXT_LISTS)
    if (context[name]) context[name] = sources.flatMap((each) => each.context[name] ?? []);
  // Where they differ the newest decides, and a default says nothing.
  return {
    type: sources.find(({ type }) => type !== MEMORY_DEFAULTS.type)?.type,
    entity_type: sources.find((each) => each.entity_type)?.entity_type,
    source: sources.find((each) => each.source)?.source,
    effectiveness: sources.find((each) => each.effectiveness !== null)?.effectiveness,
    context,
    meta: Object.assign({}, ...oldestFirst.map((each) => each.meta)),
    tags,
    entities: sources.flatMap(({ entities }) => entities),
    importance: highest('importance'),
    confidence: highest('confidence'),
    strength: highest('strength'),
    pinned: sources.some(({ pinned }) => pinned),
    status: sources.some(({ status }) => status === 'promoted') ? 'promoted' : 'active',
  };
}

function relationshipsOf(call: Call, id: string): Relationship[] {
  const touches = clause('from_memory_id = ? OR to_memory_id = ?', id, id);
  return selectRelationships(
    call.store.db,
    allOf(touches, visibleClause(call, { scope: 'all' })),
    'relationships.row',
  ).map(toRelationship);
}

function setStatus(store: Store, id: string, status: Memory['status'], edit: Edit): void {
  const writer = memoryWriter(store, id, edit);
  writeProperties(writer, { status });
  saveMemory(store, id, edit, writer);
}

export function previewMerge(
  call: Call,
  { memory_ids }: ParsedInput<'preview_merge'>,
): Output<'preview_merge'> {
  const sources = requireSources(call, memory_ids);
  // An autosave would replace the revision that the merge starts from.
  sealRevisions(
    call.store.db,
    sources.map(({ id }) => keyOf(call.store.db, id)),
  );
  return {
    ...combine(sources),
    revisions: Object.fromEntries(sources.map(({ id, revision }) => [id, revision])),
  };
}

/** The given text, with what was written in each source after it was made. */
function withLaterEdits(
  call: Call,
  sources: Sources,
  given: MemoryText,
  revisions: Record<string, string> = {},
): MemoryText {
  return sources.reduce((text, source) => {
    const { db } = call.store;
    const seen = revisions[source.id] ?? readBehind(call, source.id, given)?.revision ?? source.revision;
    if (seen === source.revision) return text;
    const graph = loadRevisionGraph(db, keyOf(db, source.id));
    const tips = graph.findAll(fromRevisionToken(seen));
    const before = tips && graph.derive(source.type === 'entity', tips)?.text;
    const base = { ...text, content: before?.content ?? '' };
    const merged = mergeText(base, text, { ...text, content: source.content }, source.type === 'entity');
    const isRetitled = before && before.title !== null && before.title === text.title;
    const title = isRetitled ? source.title : text.title;
    if (before && !merged.clashes) return { ...merged.text, title };
    // Its place in the merged text is not known, so its new lines go last.
    const known = new Set(`${base.content}\n${text.content}`.split('\n'));
    const added = source.content.split('\n').filter((line) => !known.has(line));
    return { ...text, title, content: [text.content, added.join('\n')].filter(Boolean).join('\n\n') };
  }, given);
}

export function mergeMemories(call: Call, input: ParsedInput<'merge_memories'>): Output<'merge_memories'> {
  const { store } = call;
  return store.db.write(() => {
    const sources = requireSources(call, input.memory_ids);
    const combined = combine(sources);
    const [newest] = sources;
    const title = input.title?.trim() || combined.title;
    const isMadeTitle =
      newest.type !== 'entity' && sources.some((each) => title === titleFromContent(each.content));
    const summaries = new Set(sources.flatMap(({ summary }) => summary || []));
    const given = {
      title: isMadeTitle ? null : title,
      content: input.content?.trim() ? input.content : combined.content,
      summary: [...summaries].join('\n') || null,
    };
    const text = parseInput(
      memoryTextSchema,
      input.content?.trim() ? withLaterEdits(call, sources, given, input.revisions) : given,
    );
    const properties = mergedProperties(sources, combined.tags);
    const edit = beginEdit(call);
    const workspace = scopeIn(newest.workspace, { private: sources.some((source) => source.private) });
    const origins = sources.flatMap(({ id }) => originsOf(store.db, keyOf(store.db, id)));
    const merged = createMemory(store, { text, properties, workspace, origins }, edit);

    const redirect = (id: string): string => (sources.some((source) => source.id === id) ? merged.id : id);
    const moved = new Set<string>();
    for (const source of sources) {
      // Links among the sources, and to the sources of an earlier merge, are their history and stay.
      const outward = relationshipsOf(call, source.id).filter(
        (each) => each.type !== SOURCE_LINK && redirect(each.from_memory_id) !== redirect(each.to_memory_id),
      );
      for (const each of outward) {
        const ends = {
          from_memory_id: redirect(each.from_memory_id),
          to_memory_id: redirect(each.to_memory_id),
          type: each.type,
        };
        moved.add(link(store, ends, { ...each, context: contextSource(each.context) }, edit));
        setUnlinked(store, each.id, true, edit);
      }
      const undo: z.infer<typeof undoSchema> = {
        status: source.status,
        relationships: outward.map(({ id }) => id),
      };
      link(
        store,
        { from_memory_id: merged.id, to_memory_id: source.id, type: SOURCE_LINK },
        { metadata: { undo } },
        edit,
      );
      setStatus(store, source.id, 'archived', edit);
    }
    return { memory: merged, moved_relationships: moved.size };
  });
}

/** A merge writes all its records with one stamp, on whichever device they are read. */
function wasChangedSinceMerge(store: Store, id: string): boolean {
  const records = readWithDependents(store, 'memory', keyOf(store.db, id)).filter(
    ({ kind }) => kind !== 'position',
  );
  const mergedAt = records[0]?.cells.created?.[0];
  return records.some(
    ({ kind, cells }) =>
      (kind !== 'relationship' || cells.unlinked?.[1] !== true) &&
      Object.entries(cells).some(
        ([name, [stamp]]) =>
          stamp !== mergedAt && isEdit(stamp) && !store.kinds.get(kind)?.isBookkeeping?.(name),
      ),
  );
}

export function undoMerge(call: Call, { memory_id: id }: ParsedInput<'undo_merge'>): Output<'undo_merge'> {
  const { store } = call;
  return store.db.write(() => {
    const merged = requireMemory(call, id);
    const edit = beginEdit(call);
    const kept = wasChangedSinceMerge(store, id);
    const restored: string[] = [];
    for (const { type, from_memory_id, to_memory_id: sourceId, metadata } of relationshipsOf(call, id)) {
      const undo = type === SOURCE_LINK && from_memory_id === id && undoSchema.safeParse(metadata.undo).data;
      if (!undo) continue;
      // Metadata can be written by anyone, so only links that really touch the source are brought back.
      const own = store.db.column<string>(
        'SELECT id FROM relationships WHERE from_memory_id = ?1 OR to_memory_id = ?1',
        [sourceId],
      );
      for (const relationshipId of own)
        if (undo.relationships.includes(relationshipId)) setUnlinked(store, relationshipId, false, edit);
      if (findMemory(store.db, sourceId)?.status === 'archived')
        setStatus(store, sourceId, undo.status, edit);
      restored.push(sourceId);
    }
    if (restored.length === 0) {
      throw new LociError({
        code: 'VALIDATION_FAILED',
        message: 'This memory was not made by a merge, or its sources are gone.',
        remediation: 'Name the memory that the merge made.',
        context: { memory_id: id },
      });
    }
    const writer = memoryWriter(store, id, edit);
    writeTrashed(store, merged, edit, writer, !kept);
    saveMemory(store, id, edit, writer);
    return { restored_ids: restored, kept };
  });
}

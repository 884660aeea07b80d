/** Turns a draft into the records that bring its memory up to date. Nothing is written here. */
import type { Memory, MemoryText } from '../../../../shared/memory';
import { CellWriter } from '../../../kernel/cell-writer';
import type { Cell, Cells, StoredRecord } from '../../../kernel/cells';
import { isEdit } from '../../../kernel/clock';
import type { Edit } from '../../../kernel/edit';
import { isBookkeeping } from '../../../model/memory/fields';
import { isPlaceholder } from '../../../model/memory/placeholders';
import { formatObservations, parseObservations } from '../../../model/text/observations';
import type { RevisionGraph } from '../../../model/text/revision-graph';
import {
  fromRevisionToken,
  idOfRevision,
  loadRevisionGraph,
  revisionRecord,
  toRevisionToken,
} from '../../../model/text/revisions';
import type { Database } from '../../../platform/db/database';
import type { MemoryDraft } from '../draft';
import { overwriting, valuesUnder, wasUndone, type Change } from './change';
import type { Home } from './find-home';
import { everHadText, memoryAt, textOfLineage } from './held';
import { draftHash, isEntity, isSameText, lineageKey, lineagesOf, type Lineage } from './identity';
import { lineageOfCopy } from './other-copies';
import { cellsOf, lineageCell } from './plan-addition';

const COUNTERS = ['use_count', 'review_count', 'cross_domain_count'] as const;
/** A source that is silent on one of these does not reset it. */
const FACT_OF_CELL = new Map<string, keyof MemoryDraft['facts']>([
  ['created', 'created_at'],
  ['last_used', 'last_used'],
  ['last_review_at', 'last_review_at'],
  ...COUNTERS.map((name) => [`${name}/start`, name] as const),
]);

/** The memory that a draft meets. */
interface Held {
  key: string;
  memory: Memory;
  cells: Cells;
  lineage: Lineage | undefined;
  /** It is a placeholder, or an undo trashed it, so nothing in it needs to be respected. */
  isVacant: boolean;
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
  const kept = observationsOf(standing);
  const earlier = observationsOf(graph.nodes.map(({ id }) => graph.textOf(id)));
  return keepingObservations(text, (observation) => kept.has(observation) || !earlier.has(observation));
}

/** An older copy of the source does not take back what a newer one brought, and an export does not echo an edit. */
function isStale(db: Database, draft: MemoryDraft, { key, memory, cells, lineage }: Held): boolean {
  const { updated_at } = draft.facts;
  if (!updated_at) return false;
  if (lineage?.updated_at && updated_at < lineage.updated_at) return true;
  const isPast =
    updated_at < memory.updated_at || (updated_at === memory.updated_at && isEdit(cells.updated?.[0] ?? ''));
  return draft.isExported === true && isPast && everHadText(db, key, draft);
}

/**
 * The source's new text builds on its last, so edits made since merge with it as they would in a sync,
 * and win where they overlap. `replaced` is what an undo puts back, and is absent if the text is no news.
 */
function planText(
  db: Database,
  draft: MemoryDraft,
  { key, memory, lineage, isVacant }: Held,
): { text: MemoryText; parents: string[]; replaced?: MemoryText } {
  const { title, content, summary } = memory;
  const brought = lineage && textOfLineage(db, key, lineage);
  const merges = !isVacant && isEntity(draft);
  const text = merges
    ? withoutRemoved(draft.text, loadRevisionGraph(db, key), brought ? [memory, brought] : [memory])
    : draft.text;
  const builtOn = isVacant ? memory.revision : lineage?.revision;
  const parents = builtOn ? fromRevisionToken(builtOn) : [];
  const known = new Set(parseObservations(content));
  const replaced = isVacant
    ? { title, content, summary }
    : (brought ?? keepingObservations(text, (observation) => merges && known.has(observation)));
  return isSameText(text, replaced) || isSameText(text, memory)
    ? { text, parents }
    : { text, parents, replaced };
}

function planCells(
  draft: MemoryDraft,
  { memory, cells, lineage, isVacant }: Held,
  edit: Edit,
): Record<string, Cell> {
  const facts = { ...draft.facts };
  // An export's counts include the uses that devices hold as shares of their own.
  for (const name of draft.isExported ? COUNTERS : []) {
    const start = Number(cells[`${name}/start`]?.[1] ?? 0);
    if (facts[name] !== undefined) facts[name] = start + Math.max(0, facts[name] - memory[name]);
  }
  const wanted = cellsOf({ ...draft, facts }, new CellWriter({}, edit.stamp), edit);
  wanted.created = [edit.stamp, { at: facts.created_at, by: facts.created_by ?? memory.created_by }];

  // What another source or the person gave it stands, and this source only fills gaps.
  const isShared = !isVacant && (!lineage || lineagesOf(cells).size > 1 || isEdit(cells.created?.[0] ?? ''));
  return overwriting(cells, wanted, edit.stamp, (key) => {
    const fact = FACT_OF_CELL.get(key);
    if (fact ? facts[fact] === undefined : isBookkeeping(key)) return true;
    if (key === 'meta/original_id' && !(key in wanted)) return true;
    if (isShared) return (cells[key]?.[1] ?? null) !== null;
    // The official format has no place for tags or extras, so their absence says nothing.
    return !isVacant && isEntity(draft) && !draft.isExported && key !== 'entity_type' && !(key in wanted);
  });
}

/** Undefined when there is nothing to write. */
export function planUpdate(
  db: Database,
  draft: MemoryDraft,
  home: Home & { kind: 'own' },
  edit: Edit,
): Change | undefined {
  const { key, source } = home;
  const lineages = lineagesOf(home.cells);
  const hash = draftHash(draft);
  const isUndone = wasUndone(home.cells.trashed);
  const memory = lineages.get(source)?.hash === hash && !isUndone ? undefined : memoryAt(db, key);
  if (!memory) return undefined;
  const lineage = isUndone ? lineages.get(source) : lineageOfCopy(db, draft, home);
  if (lineage === 'old') return undefined;
  // An edit since the undo has taken it out of the trash, and is to be respected.
  const isRevived = isUndone && memory.trashed_at !== null;
  const held = { key, memory, cells: home.cells, lineage, isVacant: isRevived || isPlaceholder(memory) };
  const bringsNothing = isPlaceholder({
    ...memory,
    content: draft.text.content,
    meta: draft.properties.meta ?? {},
  });
  if (!isRevived && (bringsNothing || (!held.isVacant && isStale(db, draft, held)))) return undefined;

  const { text, parents, replaced: replacedText } = planText(db, draft, held);
  const cells = planCells(draft, held, edit);
  if (!replacedText && Object.keys(cells).length === 0) return undefined;

  const written = {
    ...edit,
    at: draft.facts.updated_at ?? draft.fileDates?.changed ?? edit.at,
    by: draft.facts.updated_by ?? draft.facts.created_by ?? edit.by,
  };
  // A source with nothing on this memory yet gets a first revision even so, for its next change to build on.
  const revisions = replacedText || parents.length === 0 ? [revisionRecord(key, text, parents, written)] : [];
  const revision = toRevisionToken(
    revisions.length ? revisions.map((record) => idOfRevision(record.id)) : parents,
  );
  cells.updated = [edit.stamp, { at: written.at, by: written.by }];
  for (const other of held.isVacant ? lineages.keys() : []) cells[lineageKey(other)] = [edit.stamp, null];
  cells[lineageKey(source)] = lineageCell(draft, key, revision, edit);
  const replaced = { values: valuesUnder(cells, held.cells), ...(replacedText && { text: replacedText }) };
  const records: StoredRecord[] = [{ kind: 'memory', id: key, cells }, ...revisions];
  return { kind: 'memory', key, records, lineage: { source, hash }, ...(!isRevived && { replaced }) };
}

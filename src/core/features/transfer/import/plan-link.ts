import type { Database } from '../../../platform/db/database';
import { CellWriter } from '../../../kernel/cell-writer';
import type { Cell } from '../../../kernel/cells';
import { isEdit } from '../../../kernel/clock';
import type { Edit } from '../../../kernel/edit';
import { readCells } from '../../../kernel/read';
import { nameOf } from '../../../model/memory/names';
import { linkKey, writeRelationshipProperties, type Ends } from '../../../model/relationship/projection';
import type { LinkDraft } from '../draft';
import { overwriting, valuesUnder, wasUndone, type Change } from './change';

function cellsOf({ properties, facts }: LinkDraft, ends: Ends, edit: Edit): Record<string, Cell> {
  const writer = new CellWriter({}, edit.stamp);
  const createdAt = facts.created_at ?? edit.at;
  writer.set('ends', ends);
  writer.set('created_at', createdAt);
  writer.set('last_validated', facts.last_validated, createdAt);
  writer.startCounter('evidence_count', facts.evidence_count ?? 1);
  writer.startCounter('validation_count', facts.validation_count);
  writer.startCounter('counter_evidence_count', facts.counter_evidence_count);
  writeRelationshipProperties(writer, properties);
  return writer.cells;
}

const MADE_BY_TEXT = /^(?:ends|created_at|evidence_count\/start|metadata\/wiki_link)$/;

/** Whether it says no more than a `[[link]]` that the store had in one of its rows up to `lastRow`. */
export function isKnownWikiLink(db: Database, change: Change, ends: Ends, lastRow: number): boolean {
  return (
    change.records.every(
      ({ cells }) =>
        cells['metadata/wiki_link'] && Object.keys(cells).every((name) => MADE_BY_TEXT.test(name)),
    ) &&
    !!db.value("SELECT 1 FROM relationships WHERE id = ? AND key = '' AND row <= ?", [
      linkKey({
        ...ends,
        from_memory_id: nameOf(db, ends.from_memory_id),
        to_memory_id: nameOf(db, ends.to_memory_id),
      }),
      lastRow,
    ])
  );
}

/** Undefined when there is nothing to write. A link that was made, changed or removed by hand is left alone. */
export function planLink(db: Database, draft: LinkDraft, ends: Ends, edit: Edit): Change | undefined {
  const kind = 'relationship';
  const id = linkKey(ends);
  const held = readCells(db, kind, id);
  const wanted = cellsOf(draft, ends, edit);
  if (!held) return { kind, key: id, records: [{ kind, id, cells: wanted }] };
  if (Object.values(held).some(([stamp]) => isEdit(stamp))) return undefined;
  // Most formats say little of a link, so only what this one does say can change it.
  const stated = { ...draft.properties, ...draft.facts, unlinked: false };
  const cells = overwriting(held, wanted, edit.stamp, (key) =>
    key.startsWith('metadata/') ? !(key in wanted) : !(key.replace('/start', '') in stated),
  );
  if (Object.keys(cells).length === 0) return undefined;
  const replaced = wasUndone(held.unlinked) ? undefined : { values: valuesUnder(cells, held) };
  return { kind, key: id, records: [{ kind, id, cells }], ...(replaced && { replaced }) };
}

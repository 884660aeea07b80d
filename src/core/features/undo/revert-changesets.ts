/** The one undo: it takes back what some changesets did, keeps what was done since, and is a changeset itself. */
import type { RevertOutcome, Reversal } from '../../../shared/operations/undo';
import { titleOf } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { isErased, type Cells } from '../../kernel/cells';
import { noteReverts, type ChangesetRow, type Revert } from '../../kernel/changesets';
import { familyOf } from '../../kernel/keys';
import { readRecord } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { nameOf } from '../../model/memory/names';
import { prepareToShareAgain } from '../../model/memory/take-back';
import { inBatches } from '../../platform/batches';
import { cellsChangedSince, cellsWithout, readEffects, type Effects } from './changeset-effects';
import { earlierMemory, type EarlierMemory } from './earlier-memory';
import { isLinked, Reverter, type RevertOptions } from './reverter';

/** For any kind but memories. A record that the changesets made is emptied, or unlinked, unless others have written in it. */
function earlierRecord(store: Store, effects: Effects): { cells: Cells; isKept: boolean } | undefined {
  const { kind, id, madeBy } = effects;
  const held = readRecord(store, kind, id)?.cells;
  if (!held || isErased(held)) return undefined;
  const { cells, kept } = cellsWithout(store, held, effects);
  if (!madeBy) return { cells, isKept: kept.length > 0 };
  const isLink = kind === 'relationship';
  if (isLink && !isLinked(cells)) return { cells: held, isKept: false };
  if (cellsChangedSince(store, { kind, id, cells }, madeBy).length > 0) return { cells, isKept: true };
  return { cells: isLink ? { ...held, unlinked: [madeBy.stamp, true] } : {}, isKept: false };
}

function groupByMemory(memories: readonly Effects[]): Effects[][] {
  const groups = new Map<string, Effects[]>();
  for (const effects of memories) {
    const family = familyOf(effects.id);
    groups.set(family, [...(groups.get(family) ?? []), effects]);
  }
  return [...groups.values()];
}

/** A memory that was trashed after it moved stays in the trash when the move is taken back. */
function keepTrashed(records: readonly EarlierMemory[]): void {
  if (!records.some(({ leavesTrashed }) => leavesTrashed)) return;
  for (const { held, wanted } of records)
    if (held.standing === 'retired' && wanted.standing === 'live') wanted.standing = 'trashed';
}

class Outcomes {
  private readonly changed = new Set<ChangesetRow>();
  private readonly kept = new Set<ChangesetRow>();

  note({ changesets }: Effects, { isChanged, isKept }: Record<'isChanged' | 'isKept', boolean>): void {
    for (const changeset of changesets) {
      if (isChanged) this.changed.add(changeset);
      if (isKept) this.kept.add(changeset);
    }
  }

  of(changeset: ChangesetRow): RevertOutcome {
    if (!this.kept.has(changeset)) return 'all';
    return this.changed.has(changeset) ? 'part' : 'nothing';
  }
}

export async function revertChangesets(
  call: Call,
  changesets: readonly ChangesetRow[],
  options: RevertOptions = {},
): Promise<Reversal> {
  const { store } = call;
  const { db } = store;
  const reverter = new Reverter(call, options);
  const { report, dryRun: readOnly } = reverter;
  const outcomes = new Outcomes();
  if (!readOnly)
    prepareToShareAgain(
      store,
      changesets.map(({ row }) => row),
    );
  const all = readEffects(db, changesets);
  const others = all.filter(({ kind }) => kind !== 'memory');
  const links = new Map<string, Cells>();

  function revertOther(effects: Effects): void {
    const { kind, id } = effects;
    const earlier = earlierRecord(store, effects);
    if (!earlier) return;
    const { cells, isKept } = earlier;
    if (kind === 'relationship' && readOnly) links.set(id, cells);
    if (isKept) report[kind === 'relationship' ? 'relationships' : 'others'].kept++;
    outcomes.note(effects, { isChanged: reverter.revertRecord({ kind, id, cells }), isKept });
  }

  function revertMemory(group: readonly Effects[]): void {
    const linkCells = (key: string): Cells =>
      links.get(key) ?? readRecord(store, 'relationship', key)?.cells ?? {};
    const records = group.flatMap((effects) => {
      const earlier = earlierMemory(store, effects, linkCells);
      return earlier ? { ...earlier, effects } : [];
    });
    keepTrashed(records);
    const changed = reverter.revertMemory(records.map(({ wanted }) => wanted));
    for (const { effects, held, kept } of records) {
      outcomes.note(effects, { isChanged: changed.includes(held.key), isKept: kept.length > 0 });
      if (kept.length === 0) continue;
      const fields = [...new Set(kept)];
      reverter.note({
        memory_id: nameOf(db, held.key),
        title: titleOf(held.text),
        action: 'kept',
        fields,
        text: null,
      });
    }
  }

  // Links first: one that stays keeps its memories out of the trash.
  await inBatches(call, { label: 'Links', items: others, readOnly }, reverter.eachOf(revertOther));
  const memories = groupByMemory(all.filter(({ kind }) => kind === 'memory'));
  await inBatches(call, { label: 'Memories', items: memories, readOnly }, reverter.eachOf(revertMemory));

  const reverts = changesets.map((each): Revert => ({ changeset: each.row, outcome: outcomes.of(each) }));
  if (!readOnly) db.write(() => noteReverts(db, reverter.nextEdit(), reverts));
  return reverter.finish();
}

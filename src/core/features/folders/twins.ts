/** Two devices may each make a memory of one note before they hear of each other. Both then keep the same one. */
import { isEdit } from '../../kernel/clock';
import { makeKey, parseKey } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { readCells } from '../../kernel/read';
import { isBookkeeping } from '../../model/memory/fields';
import { relationshipEnds, linksTouching, rekeyLink } from '../../model/relationship/projection';
import { CLAIM, claimsAt, indexClaim } from './claims';
import { fileOfKey, deleteFile, saveFile, type FileRow } from './file-rows';
import type { Pass } from './pass';
import { hasResembled } from './read/find-memory';
import { heldAt, setCells, trashFor, type Held } from './standing';

/** One that was made in Loci first, since clients know its id. Then one that was born in this folder, then the older. */
function rankOf({ folder }: Pass, { key, memory }: Held): string {
  const { source } = parseKey(key);
  const origin =
    source === undefined ? 0 : source === parseKey(makeKey('', null, folder.source)).source ? 1 : 2;
  return `${origin} ${memory.created_at} ${key}`;
}

export function findBetterTwin(pass: Pass, held: Held, path: string): Held | undefined {
  const { db, folder } = pass;
  const twins = claimsAt(db, path)
    .filter(
      ({ key, source }) =>
        key !== held.key && source === folder.source && parseKey(key).place === parseKey(held.key).place,
    )
    .flatMap(({ key }) => heldAt(db, key) ?? [])
    .filter(
      (twin) =>
        !twin.memory.trashed_at &&
        !fileOfKey(db, folder.row, twin.key)?.path &&
        hasResembled(pass, twin, { text: held.memory }),
    );
  const [best] = [held, ...twins].sort((a, b) => (rankOf(pass, a) < rankOf(pass, b) ? -1 : 1));
  return best === held ? undefined : best;
}

/** Call inside a write transaction. What was set or linked in Loci goes along, and a text that no file has stays a memory. */
export function yieldToTwin(pass: Pass, held: Held, twin: Held, row: FileRow & { path: string }): void {
  const { db, store, folder } = pass;
  const settings = Object.entries(held.cells).filter(
    ([name, [stamp]]) => isEdit(stamp) && !isBookkeeping(name) && name !== 'trashed',
  );
  const links = linksTouching(db, held.key).flatMap((id) => {
    const cells = readCells(db, 'relationship', id) ?? {};
    const isOwn = Object.values(cells).some(([stamp]) => isEdit(stamp)) && relationshipEnds(cells);
    return isOwn
      ? rekeyLink({ kind: 'relationship', id, cells }, (key) => (key === held.key ? twin.key : key))
      : [];
  });
  putRecords(store, [{ kind: 'memory', id: twin.key, cells: Object.fromEntries(settings) }, ...links]);
  trashFor(pass, held, row, { isWritten: true });
  setCells(pass, held.key, { [CLAIM]: null });
  indexClaim(db, held.key, undefined);

  const gone = fileOfKey(db, folder.row, twin.key);
  if (gone) deleteFile(db, gone);
  saveFile(db, {
    ...row,
    key: twin.key,
    base: undefined,
    seen: undefined,
    replaced: undefined,
    signature: '',
    hash: '',
  });
  pass.stale.add(row.path);
}

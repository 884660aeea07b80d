/** What a folder does when its memories change, here or on another device. */
import { join } from 'node:path';
import { deviceOf, msOf } from '../../kernel/clock';
import { deviceId } from '../../kernel/device';
import { placeOf } from '../../kernel/keys';
import { putRecords } from '../../kernel/put';
import { tagIdentity } from '../../model/memory/fields';
import { sealRevisions } from '../../model/text/open-revisions';
import { fromRevisionToken } from '../../model/text/revisions';
import { checkpoint, PARTLY_DONE } from '../../platform/batches';
import { CLAIM, claimIn, digestOf, IN_A_FILE, indexClaim, renamedTo } from './claims';
import { isWritten } from './describe';
import { findEcho } from './echoes';
import { fileAt, fileOfKey, saveFile, type FileRow } from './file-rows';
import { History } from './history';
import type { Pass } from './pass';
import { causeOf } from './read/note-file';
import { heldAt, MOVED, setCells, standingOf, trashFor, trashingIn, type Held } from './standing';
import { findBetterTwin, yieldToTwin } from './twins';
import { fileWithin, moveToFreeName, statOf } from './write/file-writes';
import { createFile, isPlaceForNote, wantsFile } from './write/new-files';
import { writeBack } from './write/write-back';

/** For Dropbox and its like to bring a file themselves. Written on both devices, it might come back as a conflicting copy. */
const CARRIER_MS = 30_000;
const TYPING_PAUSE_MS = { edit: 1_500, creation: 10_000 };
const TURN_MS = 50;
const MAX_JOINS = 20;

type Bound = FileRow & { path: string };

function waits(pass: Pass, { key }: Held, untilMs: number): boolean {
  const nowMs = pass.store.nowMs();
  const isEarly = !!pass.options.isWatching && nowMs < untilMs && untilMs <= nowMs + CARRIER_MS;
  if (isEarly) pass.waiting.add(key);
  return isEarly;
}

const isBeingTyped = (pass: Pass, held: Held, pauseMs: number): boolean =>
  !pass.options.isEnding &&
  !!pass.db.value('SELECT 1 FROM open_revisions WHERE memory_id = ?', [held.key]) &&
  waits(pass, held, Date.parse(held.memory.updated_at) + pauseMs);

/** What another device did to its copy is git's to bring. Written here too, it would be in the way of the next pull. */
function isLeftToCarrier(pass: Pass, held: Held, cell: string): boolean {
  const [stamp] = held.cells[cell] ?? [];
  if (!stamp || deviceOf(stamp) === deviceId(pass.db)) return false;
  return pass.isInGit || waits(pass, held, msOf(stamp) + CARRIER_MS);
}

function mayWrite(pass: Pass, held: Held): boolean {
  const { key, cells, memory } = held;
  const heads = fromRevisionToken(memory.revision);
  const history = new History(pass.db, key, memory);
  const isMergeOfFiles = heads.length > 1 && heads.every((id) => history.isFromFile(id));
  if (isMergeOfFiles && (pass.isInGit || waits(pass, held, Date.parse(memory.updated_at) + CARRIER_MS)))
    return false;
  if (cells[IN_A_FILE]?.[1] === digestOf(memory) && isLeftToCarrier(pass, held, IN_A_FILE)) return false;
  return !isBeingTyped(pass, held, TYPING_PAUSE_MS.edit);
}

/** Each of these returns whether it changed the memory or the row, which are then read again. */
type Step = (pass: Pass, held: Held, row: Bound) => boolean;

const joinEchoes: Step = (pass, { key, memory }) => {
  const { db, store } = pass;
  for (let joins = 0; ; joins++) {
    const history = new History(db, key, memory);
    const echo = !memory.trashed_at && joins < MAX_JOINS && findEcho(history);
    if (!echo) return joins > 0;
    db.write(() => {
      sealRevisions(db, [key]);
      // An autosave may have replaced it.
      const revision =
        new History(db, key, memory).graph.findAll([...echo.heads, ...echo.heard].map(({ id }) => id)) &&
        history.join(echo.heads, echo.heard, pass.edit());
      if (revision) putRecords(store, [revision]);
    });
  }
};

/** Another device took a rename for a deletion. */
const undoTrashing: Step = (pass, { key, cells, memory }, { path }) => {
  const file = trashingIn(cells)?.file;
  const here = path.normalize('NFC');
  if (!memory.trashed_at || file === undefined || file === here || claimIn(cells)?.path !== here)
    return false;
  pass.db.write(() => setCells(pass, key, { trashed: null }));
  return true;
};

const keepOneTwin: Step = (pass, held, row) => {
  const twin =
    held.memory.trashed_at && claimIn(held.cells) ? undefined : findBetterTwin(pass, held, row.path);
  if (twin) pass.db.write(() => yieldToTwin(pass, held, twin, row));
  return !!twin;
};

/** Only towards the lesser source, so that two devices never undo each other. */
const renewClaim: Step = (pass, { key, cells }) => {
  const claim = claimIn(cells);
  if (!claim || claim.source <= pass.folder.source) return false;
  const renewed = pass.claimFor(claim.path);
  pass.db.write(() => {
    setCells(pass, key, { [CLAIM]: renewed });
    indexClaim(pass.db, key, renewed);
  });
  return true;
};

const followRename: Step = (pass, held, row) => {
  const { db, folder } = pass;
  const path = renamedTo(held.cells, folder.source, row.path);
  if (path === undefined || held.memory.trashed_at || !isWritten(folder, row.path)) return false;
  if (isLeftToCarrier(pass, held, CLAIM) || !isPlaceForNote(pass, path) || fileAt(db, folder.row, path))
    return false;
  if (
    !moveToFreeName(fileWithin(folder.path, row.path), fileWithin(folder.path, path, { makesFolders: true }))
  )
    return false;
  saveFile(db, { ...row, path, signature: '' });
  pass.counts.files.moved++;
  return true;
};

const STEPS = [joinEchoes, undoTrashing, keepOneTwin, renewClaim, followRename];

function isInStep({ memory }: Held, { base, seen }: FileRow): boolean {
  const listed = (tags: readonly string[] = []): string => tags.map(tagIdentity).sort().join('\n');
  return base === memory.revision && listed(seen?.properties.tags) === listed(memory.tags);
}

/** A device that was away may have seen only the deletion, and none of the saves before it. */
function followWithoutFile(pass: Pass, held: Held, gone: FileRow | undefined): void {
  const trashing = trashingIn(held.cells);
  const claim = claimIn(held.cells);
  if (gone && !held.memory.trashed_at && claim && trashing?.file === claim.path) {
    const again = { path: claim.path, at: trashing.at, isWritten: true };
    if (pass.db.write(() => trashFor(pass, held, gone, again))) return;
  }
  if (pass.folder.choices.read_only || !wantsFile(pass, held)) return;
  if (!isBeingTyped(pass, held, TYPING_PAUSE_MS.creation) && !isLeftToCarrier(pass, held, CLAIM))
    createFile(pass, held);
}

/** Returns what keeps the two apart, or undefined if that is as it was. */
function follow(pass: Pass, key: string): string | null | undefined {
  const { db, folder } = pass;
  let row = fileOfKey(db, folder.row, key);
  const standing = standingOf(db, key);
  if (!row?.path) {
    if (standing.is === 'here' && standing.key === key) followWithoutFile(pass, standing, row);
    return null;
  }
  // If it has come to the folder's own scope, the note says whether it may follow.
  const isShared = (): boolean => standingOf(db, key, placeOf(folder.scope)).is === 'here';
  if (standing.is === 'moved' && (row.problem === MOVED || !isShared())) return MOVED;
  if (standing.is !== 'here' || standing.key !== key) {
    saveFile(db, { ...row, signature: '', hash: '' });
    return void pass.stale.add(row.path);
  }
  if (row.isUnread || row.hash === '' || !statOf(join(folder.path, row.path))) return undefined;

  let held: Held | undefined = standing;
  for (const step of STEPS) {
    if (!step(pass, held, row as Bound)) continue;
    [held, row] = [heldAt(db, key), fileOfKey(db, folder.row, key)];
    if (!held || !row?.path) return undefined;
  }
  const present = held;
  if (pass.waiting.has(key) || held.memory.trashed_at || !isWritten(folder, (row as Bound).path)) return null;
  if (!isInStep(held, row)) writeBack(pass, held, row as Bound, () => mayWrite(pass, present));
  return null;
}

/** A memory whose file could not be made gets a row for that, and is tried again. */
function noteProblem({ db, folder }: Pass, key: string, problem: string | null): void {
  const row: FileRow = fileOfKey(db, folder.row, key) ?? {
    folder: folder.row,
    path: null,
    key,
    signature: '',
    hash: '',
    problem: null,
  };
  if (row.problem !== problem && !row.isUnread) saveFile(db, { ...row, problem });
}

export async function followMemories(pass: Pass, keys: Iterable<string>): Promise<void> {
  let turnEndMs = performance.now() + TURN_MS;
  for (const key of keys) {
    let problem: string | null | undefined;
    try {
      problem = follow(pass, key);
    } catch (error) {
      problem = causeOf(error);
    }
    if (problem !== undefined) noteProblem(pass, key, problem);
    if (performance.now() < turnEndMs) continue;
    await checkpoint(pass.call, PARTLY_DONE);
    turnEndMs = performance.now() + TURN_MS;
  }
}

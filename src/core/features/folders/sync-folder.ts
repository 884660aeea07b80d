/** One pass over a folder: first what its files say, then what their memories say, until neither has news. */
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Call } from '../../kernel/call';
import { deviceId } from '../../kernel/device';
import { lastChange, readCells } from '../../kernel/read';
import { checkpoint, inBatches, NOTHING_CHANGED } from '../../platform/batches';
import type { Database } from '../../platform/db/database';
import { tryLock } from '../../platform/file-lock';
import { orNone } from '../transfer/file-errors';
import { changedClaims, claimIn, indexClaim } from './claims';
import { masksIn } from './describe';
import { fileOfKey, selectFiles } from './file-rows';
import { saveFolder, type Folder } from './folder-rows';
import { followMemories } from './follow-memories';
import { nameOfFolder, noCounts, Pass, type Counts, type PassOptions } from './pass';
import { identityOf, scanFolder, scanPaths, type Scan } from './read/scan';
import { takeFiles } from './read/take-files';
import { recogniseFolder, SAMPLE_SIZE } from './recognise-folder';
import { heldAt } from './standing';
import { settleWrites, unfinishedWrites } from './write/write-back';

const LOCK_RETRY_MS = 25;
/** For an editor that began to save a file as Loci wrote it. */
const LATE_SAVE_MS = 30;
const MAX_ROUNDS = 4;
/** Changes that are none of the folder's are looked through again, until there are this many. */
const UNSAVED_CHANGES = 1_000;

/** One process at a time works on the folders. Read their rows inside it. */
export async function withFolderLock<Result>(
  call: Call,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  for (;;) {
    const lock = tryLock(`${call.store.db.path}.folders-lock`);
    try {
      if (lock) return await work();
    } finally {
      lock?.release();
    }
    await sleep(LOCK_RETRY_MS);
    await checkpoint(call, NOTHING_CHANGED);
  }
}

export const isFolder = (path: string): boolean => orNone(() => [statSync(path).isDirectory()])[0] === true;

/** Returns whether any record with a claim has changed. Those that were just made here are in the index. */
export async function indexClaims(call: Call, since: number, pass?: Pass): Promise<boolean> {
  const { db } = call.store;
  const items = changedClaims(db, since).filter((key) => !pass?.isAsBorn(key));
  await inBatches(call, { items }, (keys) => {
    for (const key of keys) indexClaim(db, key, claimIn(readCells(db, 'memory', key)));
  });
  return items.length > 0;
}

/** The folder was linked on two devices before they had synced. The one with the greater source gives it up. */
function takeLesserSource({ store, db, folder, born }: Pass): void {
  const isMet = `SELECT 1 FROM folder_claims AS theirs CROSS JOIN folder_claims AS ours USING (path_hash)
    WHERE theirs.source < ?1 AND ours.source = ?1`;
  if (!db.value(isMet, [folder.source])) return;
  const bound = 'folder = ? AND path NOT NULL AND key NOT NULL';
  const notes = selectFiles(db, `${bound} ORDER BY hash LIMIT ${SAMPLE_SIZE}`, [folder.row]).flatMap(
    ({ path, key }) => {
      const held = heldAt(db, key ?? '');
      return held && path ? { path, text: held.memory } : [];
    },
  );
  const total = db.value<number>(`SELECT count(*) FROM folder_files WHERE ${bound}`, [folder.row]) ?? 0;
  const sample = {
    path: folder.path,
    name: nameOfFolder(store, folder.path),
    scope: folder.scope,
    notes,
    total,
  };
  const source = recogniseFolder(db, sample, (other) => other < folder.source);
  if (source === undefined) return;
  born.clear();
  saveFolder(db, Object.assign(folder, { source, followed: undefined }));
}

/** The keys of the memories that changed and that the folder has, could have, or has a twin of. */
function changedKeys(db: Database, { row, source, choices }: Folder, since: number): string[] {
  return db.column<string>(
    `WITH changed AS (
       SELECT DISTINCT iif(kind = 'memory', id, substr(id, 1, length(rtrim(id, '0123456789abcdef')) - 1)) AS key
       FROM records WHERE change > ?1 AND +kind IN ('memory', 'revision'))
     SELECT key FROM changed WHERE ?4 OR EXISTS (SELECT 1 FROM folder_files WHERE key = changed.key AND +folder = ?2)
     UNION SELECT twin.key FROM changed CROSS JOIN folder_claims AS claim USING (key)
       CROSS JOIN folder_claims AS twin USING (path_hash, source) WHERE source = ?3`,
    [since, row, source, Number(choices.new_files)],
  );
}

export const followedUpTo = (db: Database, { followed }: Folder): number | undefined =>
  followed?.device === deviceId(db) ? followed.change : undefined;

export function hasNews(db: Database, folder: Folder, since: number): boolean {
  return changedKeys(db, folder, since).length > 0 || changedClaims(db, since).length > 0;
}

const keysWhere = ({ db, folder }: Pass, condition: string, ...params: string[]): string[] =>
  db.column(`SELECT key FROM folder_files WHERE folder = ? AND key NOT NULL AND ${condition}`, [
    folder.row,
    ...params,
  ]);

const keysAt = (pass: Pass, paths: readonly string[]): string[] =>
  keysWhere(pass, 'path IN (SELECT value FROM json_each(?))', JSON.stringify(paths));

/** For when the notes must be read again although they have not changed. Returns whether any must. */
function forgetReadings({ store, db, folder, options }: Pass): boolean {
  const wasMasked = folder.wasMasked;
  folder.wasMasked = masksIn(store, folder, folder.scope);
  const hasFlipped = wasMasked !== undefined && wasMasked !== folder.wasMasked;
  if (hasFlipped)
    db.run(
      "UPDATE folder_files SET signature = '', hash = '?' WHERE folder = ? AND path NOT NULL AND key NOT NULL",
      [folder.row],
    );
  if (options.includesErased) {
    db.run("DELETE FROM folder_files WHERE folder = ? AND path >= '/' AND path < '0'", [folder.row]);
    folder.awaitedKeys = undefined;
  }
  return hasFlipped;
}

function scan(pass: Pass): Scan {
  const { db, folder, options, stale } = pass;
  const mayBePartial = !forgetReadings(pass) && folder.wasRead && folder.condition === 'ok';
  const waiting = folder.waiting.flatMap((key) => fileOfKey(db, folder.row, key)?.path ?? []);
  const hinted = mayBePartial && options.paths && new Set([...options.paths, ...waiting, ...stale]);
  stale.clear();
  return (hinted && scanPaths(pass, hinted)) || scanFolder(pass);
}

/** A write may meet a save, which is read and merged, and that is written. Returns how far it got. */
async function followInRounds(
  pass: Pass,
  first: readonly string[],
  indexedUpTo: number,
): Promise<{ change: number; hasWorked: boolean }> {
  const { db, folder, stale } = pass;
  let since = followedUpTo(db, folder) ?? 0;
  let keys = first;
  let round = 0;
  for (; round < MAX_ROUNDS; round++) {
    const upTo = lastChange(db);
    await indexClaims(pass.call, round ? since : indexedUpTo, pass);
    keys = [...new Set([...keys, ...changedKeys(db, folder, since)])].filter((key) => !pass.isAsBorn(key));
    since = upTo;
    if (keys.length === 0) break;
    await followMemories(pass, keys);
    if (unfinishedWrites(pass).length) await sleep(LATE_SAVE_MS);
    settleWrites(pass);
    const paths = [...stale];
    stale.clear();
    await takeFiles(pass, { changed: paths, missing: [] });
    keys = keysAt(pass, paths);
  }
  folder.waiting = [...new Set([...pass.waiting, ...keys])];
  return { change: since, hasWorked: round > 0 };
}

async function run(pass: Pass): Promise<void> {
  const { db, folder } = pass;
  const indexedUpTo = lastChange(db);
  const hasClaims = await indexClaims(pass.call, followedUpTo(db, folder) ?? 0);
  if (hasClaims) takeLesserSource(pass);
  settleWrites(pass);

  const identity = identityOf(folder.path);
  const found = scan(pass);
  // It went in the middle of the walk.
  if (identityOf(folder.path) !== identity) return void (folder.condition = 'missing');
  const isEmptied =
    found.isEmpty && found.missing.some(({ key }) => key && heldAt(db, key)?.memory.trashed_at === null);
  folder.condition = isEmptied ? 'empty' : 'ok';
  if (isEmptied) return;
  await takeFiles(pass, found);
  if (pass.born.size > 0) takeLesserSource(pass);
  folder.wasRead = true;

  const followed = followedUpTo(db, folder);
  const keys = [
    ...folder.waiting,
    ...(followed === undefined ? keysWhere(pass, 'TRUE') : keysAt(pass, found.changed)),
    ...(found.isEmpty === undefined ? [] : keysWhere(pass, 'problem NOT NULL')),
  ];
  const { change, hasWorked } = await followInRounds(pass, keys, indexedUpTo);
  if (hasWorked || hasClaims || followed === undefined || change - followed > UNSAVED_CHANGES)
    folder.followed = { device: deviceId(db), change };
}

/** Call with the lock. A pass that finds nothing to do writes nothing. */
export async function syncFolder(call: Call, folder: Folder, options: PassOptions = {}): Promise<Counts> {
  const before = structuredClone(folder);
  const pass = isFolder(folder.path) ? new Pass(call, folder, options) : undefined;
  try {
    if (pass) await run(pass);
  } catch (error) {
    // It may go at any step, and that is no failure to report and wait out.
    if (call.signal.aborted || isFolder(folder.path)) throw error;
  }
  if (!isFolder(folder.path)) folder.condition = 'missing';
  if (!isDeepStrictEqual(folder, before)) saveFolder(call.store.db, folder);
  return pass?.counts ?? noCounts();
}

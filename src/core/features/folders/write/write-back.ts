/**
 * From a memory to its file. What is about to be written is noted first, so that a crash at any point leaves
 * a file whose revision is known, and the next pass neither repeats the edit nor takes it back.
 */

import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { deviceId } from '../../../kernel/device';
import { colleagueOf, readPeople } from '../../../kernel/people';
import { sealRevisions } from '../../../model/text/open-revisions';
import { loserOf } from '../../../model/text/revision-graph';
import { fromRevisionToken } from '../../../model/text/revisions';
import { digestOf, IN_A_FILE } from '../claims';
import { isInstructions } from '../describe';
import { saveFile, selectFiles, type FileRow } from '../file-rows';
import { HeldBack } from '../held-back';
import { History } from '../history';
import type { Pass } from '../pass';
import { parseNoteFile, hashOf, readNoteFile } from '../read/note-file';
import { takeNote } from '../read/take-note';
import { heldAt, setCells, type Held } from '../standing';
import { composeNote } from './compose-note';
import { assertWritable, fileWithin, statOf } from './file-writes';
import { Rewrite } from './rewrite';

type Bound = FileRow & { path: string };

/** Words that the person saved in a file stay there until they choose others. */
function assertNoWordsLost(history: History, { memory }: Held, { base = '' }: FileRow): void {
  if (!memory.conflicted) return;
  const losers = history.graph.derive(memory.type === 'entity')?.conflicting.map(loserOf) ?? [];
  if (
    losers.some(
      (id) =>
        history.isFromFile(id) ||
        (fromRevisionToken(base).includes(id) && !fromRevisionToken(memory.revision).includes(id)),
    )
  )
    throw new HeldBack(
      'It was changed in the same place here and in Loci. The file stays as it is until the conflict is settled.',
    );
}

/** What a colleague writes never becomes an order to this person's tools unseen. */
function assertOwnWords({ db }: Pass, history: History, { base = '' }: FileRow): void {
  const people = readPeople(db);
  const past = history.pastOf(fromRevisionToken(base));
  const colleague = history.graph.nodes
    .map(({ id }) => (past.has(id) ? undefined : colleagueOf(people, history.bodyOf(id).by)))
    .find(Boolean);
  if (colleague)
    throw new HeldBack(
      `${colleague} changed these instructions in Loci. To take that on, make the change in the file.`,
    );
}

/** The memory's present text, kept from being replaced by the next autosave. Undefined if it has changed again. */
function sealed({ db }: Pass, { key, memory }: Held): string | undefined {
  sealRevisions(db, [key]);
  return heldAt(db, key)?.memory.revision === memory.revision ? memory.revision : undefined;
}

/** `mayWrite` is asked only if the file would change. */
export function writeBack(pass: Pass, held: Held, row: Bound, mayWrite: () => boolean): void {
  const { db, folder } = pass;
  const { key, memory } = held;
  const location = fileWithin(folder.path, row.path);
  const file = readNoteFile(folder.path, row.path);
  const history = new History(db, key, memory);
  const before = history.textAt(row.base);
  const text = history.textAt(memory.revision);
  if (file.hash !== row.hash || !before || !text) {
    if (!before) saveFile(db, { ...row, signature: '', hash: '' });
    return void pass.stale.add(row.path);
  }
  const { bytes, seen } = composeNote(pass, file, { before, text, tags: memory.tags });
  const isSame = bytes.equals(file.bytes);
  if (!isSame && !mayWrite()) return;
  if (!isSame) assertNoWordsLost(history, held, row);
  if (!isSame && isInstructions(folder, row.path)) assertOwnWords(pass, history, row);
  if (isSame && row.base === memory.revision) return;

  const rewrite = new Rewrite(location, deviceId(db));
  if (!isSame) {
    assertWritable(location, file.stats);
    rewrite.plan(file.bytes, bytes);
  }
  const isNoted = db.write(() => {
    const base = sealed(pass, held);
    if (base === undefined) return false;
    saveFile(
      db,
      isSame ? { ...row, base } : { ...row, unfinishedWrite: { hash: hashOf(bytes), base, seen } },
    );
    return true;
  });
  if (isSame) return;
  if (isNoted) rewrite.run(file.bytes, bytes);
  else rewrite.clear();
}
function settleWrite(pass: Pass, row: FileRow): void {
  const { db, folder } = pass;
  const { path, key, unfinishedWrite: written, hash, base, seen } = row;
  if (!path || !written || base === undefined || !seen)
    return saveFile(db, { ...row, unfinishedWrite: undefined });
  const location = join(folder.path, path);
  const rewrite = new Rewrite(location, deviceId(db));
  const hasRun = rewrite.recover();
  const present = statOf(location)?.isFile() ? readNoteFile(folder.path, path) : undefined;
  const wasWritten = present?.hash === written.hash || (hasRun && present?.hash !== hash);
  const note = present?.hash === written.hash ? parseNoteFile(pass, present) : undefined;

  db.write(() => {
    const settled = { ...row, unfinishedWrite: undefined, signature: '' };
    const after = { ...settled, ...written, replaced: { hash, base, seen, atMs: Date.now() } };
    saveFile(db, wasWritten ? after : settled);
    const current = (): Held | undefined => (wasWritten && key ? heldAt(db, key) : undefined);
    let held = current();
    // The file may now say more than the edit did, such as a `#tag` in its text.
    const start = { base: written.base, seen: { ...written.seen, properties: seen.properties } };
    if (held && present && note && 'draft' in note && !isDeepStrictEqual(start.seen, note.seen)) {
      const taken = takeNote(pass, held, present, note, { start, hasArrived: false });
      saveFile(db, { ...after, base: taken.base, seen: note.seen });
    }
    held = current();
    if (held?.memory.revision === written.base)
      setCells(pass, held.key, { [IN_A_FILE]: digestOf(held.memory) });
  });
  rewrite.clear();
  if (wasWritten) pass.counts.files.written++;
  pass.stale.add(path);
}

export const unfinishedWrites = ({ db, folder }: Pass): FileRow[] =>
  selectFiles(db, 'folder = ? AND unfinished_write NOT NULL', [folder.row]);

export function settleWrites(pass: Pass): void {
  for (const row of unfinishedWrites(pass)) settleWrite(pass, row);
}

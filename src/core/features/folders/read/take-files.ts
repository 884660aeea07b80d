/** From the files to their memories. Notes are read and parsed outside the write lock, a page at a time. */
import type { LeftOutReason } from '../../../../shared/note-files';
import type { StoredRecord } from '../../../kernel/cells';
import { putRecords } from '../../../kernel/put';
import { lastChange } from '../../../kernel/read';
import { idOfRevision } from '../../../model/text/revisions';
import { inBatches } from '../../../platform/batches';
import { planAddition } from '../../transfer/import/plan-addition';
import { CLAIM, IN_A_FILE, indexClaim, renamedTo } from '../claims';
import { isWritten } from '../describe';
import {
  asErased,
  deleteFile,
  erasedPath,
  fileAt,
  fileOfKey,
  isErasedPath,
  saveFile,
  selectFiles,
  type FileRow,
} from '../file-rows';
import { History } from '../history';
import type { Pass } from '../pass';
import { heldAt, MOVED, NOT_YET_PRIVATE, standingFor, trashFor, type Held } from '../standing';
import { findMemoryOf, isExportOfAnother } from './find-memory';
import {
  causeOf,
  parseNoteFile,
  readNoteFile,
  type LinkedNote,
  type NoteFile,
  type Parsed,
} from './note-file';
import { takeLinks, type Linking } from './note-links';
import { MAY_BE_PRIVATE, PrivateNotes } from './private-notes';
import { findRenames } from './renames';
import type { Scan } from './scan';
import { digestOfNote, startOf, takeNote } from './take-note';

const PAGE = { notes: 500, bytes: 4_000_000 };
/** An editor that saves in place empties the file first. */
const SAVING_MS = 500;

/** `note` is absent where the bytes are those that were read before. */
type Read = { path: string; file: NoteFile; note?: Parsed } | { path: string; failure: string };

function* readPages(pass: Pass, paths: readonly string[]): Generator<Read[]> {
  let page: Read[] = [];
  let bytes = 0;
  for (const path of paths) {
    try {
      const file = readNoteFile(pass.folder.path, path);
      const row = fileAt(pass.db, pass.folder.row, path);
      const isBeingSaved = file.bytes.length === 0 && Math.abs(Date.now() - file.stats.mtimeMs) < SAVING_MS;
      if (row?.key && row.hash !== file.hash && isBeingSaved && pass.options.isWatching) {
        pass.waiting.add(row.key);
        continue;
      }
      const isKnown = row?.hash === file.hash;
      page.push({ path, file, ...(!isKnown && { note: parseNoteFile(pass, file) }) });
      bytes += file.bytes.length;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') page.push({ path, failure: causeOf(error) });
    }
    if (page.length < PAGE.notes && bytes < PAGE.bytes) continue;
    yield page;
    [page, bytes] = [[], 0];
  }
  if (page.length) yield page;
}

class Taker {
  readonly linking: Linking[] = [];
  private births: StoredRecord[] = [];

  constructor(
    private readonly pass: Pass,
    private readonly renames: ReadonlyMap<string, FileRow>,
    private readonly privateNotes: PrivateNotes,
  ) {}

  takePage(page: readonly Read[]): void {
    this.births = [];
    for (const read of page) this.take(read);
    putRecords(this.pass.store, this.births);
    const change = lastChange(this.pass.db);
    for (const { kind, id } of this.births) if (kind === 'memory') this.pass.born.set(id, change);
  }

  private take(read: Read): void {
    const { db, folder, counts } = this.pass;
    const { path } = read;
    const known = fileAt(db, folder.row, path) ?? fileAt(db, folder.row, erasedPath(path));
    const row: FileRow = known ?? {
      folder: folder.row,
      path,
      key: null,
      signature: '',
      hash: '',
      problem: null,
    };
    const holdBack = (problem: string, signature = ''): void =>
      saveFile(db, { ...row, signature, problem, isUnread: true });
    if ('failure' in read) return isErasedPath(row.path) ? undefined : holdBack(read.failure);
    const { file, note } = read;
    const { signature, hash } = file;
    if (isErasedPath(row.path)) return saveFile(db, { ...row, signature, hash });
    if (!note)
      return saveFile(db, { ...row, signature, ...(row.isUnread && { problem: null, isUnread: undefined }) });
    if ('problem' in note) return holdBack(note.problem, signature);
    const leaveOut = (reason: LeftOutReason): void => {
      counts.left_out[reason] = (counts.left_out[reason] ?? 0) + 1;
      if (row.key) forgetFile(this.pass, row);
      saveFile(db, { folder: folder.row, path, key: null, signature, hash, problem: null });
    };
    if ('leftOut' in note) return leaveOut(note.leftOut);

    const scope = this.pass.scopeOf(note.draft);
    const standing = row.key === null ? undefined : standingFor(this.pass, row.key, scope);
    if (standing?.is === 'moved') return holdBack(MOVED, signature);
    // Without a signature it is read again, and so once the conflict is settled.
    if (standing?.is === 'conflicted') return holdBack(NOT_YET_PRIVATE);
    if (standing?.is === 'here')
      return this.update(standing, row, file, note, standing.key !== row.key || row.hash === '');
    const found = standing?.is === 'erased' ? standing : findMemoryOf(this.pass, note.draft, path, scope);
    const home = found.is === 'here' ? standingFor(this.pass, found.key, scope) : undefined;
    if (home?.is === 'here') return this.adopt(home, row, file, note);
    if (home?.is === 'conflicted') return holdBack(NOT_YET_PRIVATE);
    if (found.is === 'here' || found.is === 'moved')
      return saveFile(db, { ...row, key: found.key, signature, problem: MOVED, isUnread: true });
    if (found.is === 'taken back') return holdBack(MOVED);
    if (found.is !== 'new') return saveFile(db, asErased({ ...row, signature, hash }, path));
    if (isExportOfAnother(this.pass, note.draft)) return leaveOut('copy');
    if (this.privateNotes.mayInclude(row, note, scope)) return holdBack(MAY_BE_PRIVATE);

    // Two notes of one page may have the same `id`.
    if (this.births.some(({ id }) => id === found.key)) {
      putRecords(this.pass.store, this.births.splice(0));
      return this.take(read);
    }
    const edit = this.pass.edit('import');
    const birth = { key: found.key, scope, source: folder.source };
    const [record, revision] = planAddition(note.draft, birth, edit, () => edit).records as [
      StoredRecord,
      StoredRecord,
    ];
    const claim = this.pass.claimFor(path);
    const cells = {
      ...record.cells,
      [CLAIM]: [edit.stamp, claim],
      [IN_A_FILE]: [edit.stamp, digestOfNote(note)],
    } as const;
    this.births.push({ ...record, cells }, revision);
    indexClaim(db, found.key, claim);
    saveFile(db, {
      row: row.row,
      folder: folder.row,
      path,
      key: found.key,
      signature,
      hash,
      problem: null,
      base: idOfRevision(revision.id),
      seen: note.seen,
    });
    counts.memories.added++;
    if (note.links.length) this.linking.push({ key: found.key, links: note.links });
  }

  /** If the memory's earlier file is still there, it was renamed on another device, and the old name will go. */
  private adopt(held: Held, row: FileRow, file: NoteFile, note: LinkedNote): void {
    const { db, folder } = this.pass;
    const earlier = fileOfKey(db, folder.row, held.key);
    if (earlier && earlier.row !== row.row)
      saveFile(db, { ...earlier, key: null, base: undefined, seen: undefined });
    if (earlier?.path === null) deleteFile(db, earlier);
    this.update(held, { ...row, base: earlier?.base, seen: earlier?.seen }, file, note, true);
  }

  private update(held: Held, row: FileRow, file: NoteFile, note: LinkedNote, hasArrived: boolean): void {
    const { pass } = this;
    const { key, memory } = held;
    const start = startOf(new History(pass.db, key, memory), row, file, note);
    const { base, hasChanged } = takeNote(pass, held, file, note, { start, hasArrived });
    const { signature, hash } = file;
    saveFile(pass.db, {
      ...row,
      key,
      signature,
      hash,
      problem: null,
      isUnread: undefined,
      base,
      seen: note.seen,
      replaced: undefined,
    });
    if (this.renames.get(file.path)?.path) pass.counts.memories.moved++;
    else if (hasChanged) pass.counts.memories.updated++;
    this.linking.push({ key, links: note.links });
  }
}

/** Its row stays without a path, in case the note comes back under another name. */
function forgetFile(pass: Pass, row: FileRow): void {
  const { db, folder } = pass;
  const held = row.key === null ? undefined : heldAt(db, row.key);
  if (row.key === null || row.path === null) return deleteFile(db, row);
  const wasRenamed = held && renamedTo(held.cells, folder.source, row.path) !== undefined;
  const trashing = { path: row.path, isWritten: isWritten(folder, row.path) };
  if (held && !wasRenamed && !held.memory.trashed_at && trashFor(pass, held, row, trashing))
    pass.counts.memories.trashed++;
  saveFile(db, { ...row, path: null, problem: null, isUnread: undefined, replaced: undefined });
}

function applyRenames(pass: Pass, renames: ReadonlyMap<string, FileRow>): void {
  const { db, folder } = pass;
  const moving = new Map(
    [...renames].flatMap(([path, { row = 0 }]) =>
      selectFiles(db, 'row = ?', [row]).map((file) => [path, file] as const),
    ),
  );
  for (const row of moving.values()) deleteFile(db, row);
  for (const [path, row] of moving) {
    const overwritten = fileAt(db, folder.row, path);
    if (overwritten) forgetFile(pass, overwritten);
    // Without its hash it is read at its new path, also after a crash.
    saveFile(
      db,
      isErasedPath(row.path)
        ? asErased({ ...row, row: undefined }, path)
        : { ...row, row: undefined, path, signature: '', hash: '' },
    );
  }
}

export async function takeFiles(pass: Pass, scan: Scan): Promise<void> {
  const { call, db, options, folder } = pass;
  const renames = findRenames(pass, scan);
  if (renames.size) db.write(() => applyRenames(pass, renames));

  const renamed = new Set(renames.values());
  const missing = scan.missing.filter((file) => !renamed.has(file));
  const taker = new Taker(pass, renames, new PrivateNotes(pass, { ...scan, missing }));
  let done = 0;
  for (const page of readPages(pass, scan.changed)) {
    await inBatches(
      call,
      { label: 'Reading notes', pages: [page], total: scan.changed.length, done },
      (reads) => taker.takePage(reads),
    );
    done += page.length;
  }
  await takeLinks(pass, taker.linking);

  if (options.isUnsettled) return;
  await inBatches(call, { items: missing }, (page) => {
    for (const row of page.flatMap(({ path }) => fileAt(db, folder.row, path ?? '') ?? []))
      forgetFile(pass, row);
  });
}

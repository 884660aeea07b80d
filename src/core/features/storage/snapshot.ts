import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { threadId } from 'node:worker_threads';
import { LociError } from '../../../shared/errors';
import { withAttached } from '../../platform/db/attached';
import { flush } from '../../platform/flush';
import { isDamaged } from './damage';
import type { Database } from '../../platform/db/database';
import { damagedFile, hasCode, toStorageError } from '../../platform/db/storage-errors';
import { renameWhenFree } from '../../platform/held-files';

/** The name of a copy while it is written, or of its journal. It holds the writer's process id. */
export const PARTIAL_NAME = /^loci-(\d+)-\d+\.partial(-journal)?$/;

const noRoom = (file: string): LociError =>
  new LociError({
    code: 'STORAGE_FULL',
    message: 'The disk has no room for a copy of the database.',
    remediation: 'Free some space, or delete old backups, then try again. Nothing was changed.',
    context: { file },
  });

/** Filling the disk even for a moment would fail other processes' writes. */
export function requireRoom(db: Database, file: string): void {
  const needed = db.value<number>(
    'SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size',
  );
  const { blocks, bavail, bsize } = statfsSync(dirname(file));
  // Some network file systems report no size at all.
  if (blocks > 0 && bavail * bsize < (needed ?? 0)) throw noRoom(file);
}

function toCopyError(error: unknown, file: string): unknown {
  const named = toStorageError(error, file);
  if (hasCode(named, 'STORAGE_FULL')) return noRoom(file);
  if (!hasCode(named, 'STORAGE_PERMISSION') && !hasCode(named, 'STORAGE_NOT_FOUND')) return named;
  return new LociError(
    {
      code: named.code,
      message: 'A copy of the database cannot be written there.',
      remediation: 'Choose a folder that you can write to.',
      context: { file },
    },
    { cause: error },
  );
}

/** Runs work that writes `file`, a copy of the database, and names what stops it. */
export function writingCopy<Result>(file: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw toCopyError(error, file);
  }
}

/** Copies one moment of the database, while others go on writing. `file` appears whole and verified, or not at all. */
export function writeSnapshot(db: Database, file: string, folder = dirname(file)): void {
  const partial = `${folder}/loci-${process.pid}-${threadId}.partial`;
  writingCopy(file, () => {
    requireRoom(db, file);
    writeFileSync(partial, '', { mode: 0o600 });
    try {
      db.run('VACUUM INTO ?', [partial]);
      flush(partial);
      if (withAttached(partial, (copy) => isDamaged(copy, 'other'))) throw damagedFile(db.path);
      renameWhenFree(partial, file);
      flush(dirname(file));
    } finally {
      for (const suffix of ['', '-journal']) rmSync(partial + suffix, { force: true });
    }
  });
}

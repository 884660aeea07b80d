import { closeSync, openSync, readSync } from 'node:fs';
import { toStorageError } from '../../platform/db/storage-errors';

/** "Loci" in ASCII. */
export const APPLICATION_ID = 0x4c6f6369;
const HEADER_BYTES = 100;

/** The format in the file's header, if it is a Loci database. Never call it on the store in use. */
export function formatOf(file: string): number | undefined {
  const header = Buffer.alloc(HEADER_BYTES);
  try {
    const descriptor = openSync(file, 'r');
    readSync(descriptor, header);
    closeSync(descriptor);
  } catch (error) {
    throw toStorageError(error, file);
  }
  const isLoci =
    header.toString('latin1', 0, 15) === 'SQLite format 3' && header.readUInt32BE(68) === APPLICATION_ID;
  return isLoci ? header.readUInt32BE(60) : undefined;
}

/** An empty file beside the database, as old as the store, which tells a file that was emptied from a new one. */
export const markOf = (path: string): string => `${path}-mark`;

/** What follows the database's name in those of the files that belong to it. */
export const STORE_SUFFIX = /^(-(wal|shm|journal|mark|ledger|repair.*|(maintenance|upgrade)-lock))?$/;

import { LociError, type Failure } from '../../shared/errors';

const CAUSES: [pattern: RegExp, failure: Failure][] = [
  [
    /SQLITE_(BUSY|LOCKED|PROTOCOL)/,
    {
      code: 'STORAGE_LOCKED',
      message: 'Another program holds the database locked.',
      remediation: 'Close any database tool that has it open, then try again. Nothing was changed.',
    },
  ],
  [
    /SQLITE_FULL|SQLITE_IOERR_(WRITE|SHMSIZE|FSYNC)|ENOSPC|EDQUOT/,
    {
      code: 'STORAGE_FULL',
      message: 'The disk that holds the database is full, or refuses to write.',
      remediation: 'Free some space, then try again. What was saved before is safe.',
    },
  ],
  [
    /SQLITE_(CORRUPT|NOTADB|IOERR)/,
    {
      code: 'STORAGE_CORRUPTION',
      message: 'The database file is damaged, or is not a Loci database.',
      remediation: 'Run `loci repair`, or `loci restore` with a backup. Both keep the damaged file.',
    },
  ],
  [
    /SQLITE_(READONLY|PERM|CANTOPEN)|ConnectionFailed|EACCES|EPERM|EROFS/,
    {
      code: 'STORAGE_PERMISSION',
      message: 'The database cannot be opened for writing.',
      remediation: 'Make the file and its folder writable, or set LOCI_HOME to a folder that is.',
    },
  ],
  [
    /ENOENT|ENOTDIR|EEXIST/,
    {
      code: 'STORAGE_NOT_FOUND',
      message: 'The folder for the database cannot be made.',
      remediation: 'Check that LOCI_HOME names a folder, and MEMORY_TURSO_PATH a file in one.',
    },
  ],
];

/** Names a fault of the disk or the file for the user. Any other error is a bug, and passes through. */
export function toStorageError(error: unknown, file: string): unknown {
  if (error instanceof LociError || !(error instanceof Error)) return error;
  // A failure to open carries no code.
  const sign = (error as NodeJS.ErrnoException).code || error.message;
  const failure = CAUSES.find(([pattern]) => pattern.test(sign))?.[1];
  return failure ? new LociError({ ...failure, context: { file } }, { cause: error }) : error;
}

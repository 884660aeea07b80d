import { LociError, type ErrorCode, type Failure } from '../../../shared/errors';

const DAMAGED: Failure = {
  code: 'STORAGE_CORRUPTION',
  message: 'The database file is damaged, or is not a Loci database.',
  remediation: 'Run `loci repair`, or `loci restore` with a backup. Both keep the damaged file.',
};

export const damagedFile = (file: string): LociError => new LociError({ ...DAMAGED, context: { file } });

export const hasCode = <Code extends ErrorCode>(
  error: unknown,
  code: Code,
): error is LociError & { code: Code } => error instanceof LociError && error.code === code;

const CAUSES: [pattern: RegExp, failure: Failure][] = [
  [
    /SQLITE_(BUSY|LOCKED|PROTOCOL|IOERR_\w*LOCK)|EBUSY/,
    {
      code: 'STORAGE_LOCKED',
      message: 'Another program holds the database locked.',
      remediation: 'Close any database tool that has it open, then try again. Nothing was changed.',
    },
  ],
  [
    /SQLITE_FULL|SQLITE_IOERR_(WRITE|SHM|FSYNC|DIR_FSYNC|TRUNCATE)|ENOSPC|EDQUOT|EFBIG/,
    {
      code: 'STORAGE_FULL',
      message: 'The disk that holds the database is full, or refuses to write.',
      remediation: 'Free some space, then try again. What was saved before is safe.',
    },
  ],
  [/SQLITE_(CORRUPT|NOTADB|IOERR(?!_DELETE|_ACCESS))/, DAMAGED],
  [
    /SQLITE_(READONLY|PERM|CANTOPEN|IOERR)|ConnectionFailed|EACCES|EPERM|EROFS/,
    {
      code: 'STORAGE_PERMISSION',
      message: 'The database cannot be opened for writing.',
      remediation: 'Make its folder and the files in it writable, or set LOCI_HOME to a folder that is.',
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

const PRIMARY_CODES: Record<number, string> = {
  5: 'BUSY',
  6: 'LOCKED',
  8: 'READONLY',
  10: 'IOERR',
  11: 'CORRUPT',
  14: 'CANTOPEN',
};

/** libSQL has no name for SQLite's newer codes, such as that of a read-only folder. Their low byte is the kind. */
const withKnownName = (code: string): string =>
  code.replace(
    /^UNKNOWN_SQLITE_ERROR_(\d+)$/,
    (_, number: string) => `SQLITE_${PRIMARY_CODES[Number(number) % 256] ?? 'UNKNOWN'}`,
  );

/** Names a fault of the disk or the file for the user. Any other error is a bug, and passes through. */
export function toStorageError(error: unknown, file: string): unknown {
  if (error instanceof LociError || !(error instanceof Error)) return error;
  // A failure to open carries no code.
  const sign = withKnownName(String((error as NodeJS.ErrnoException).code || error.message));
  if (sign === 'SQLITE_ERROR' && error.message === 'unsupported file format') return damagedFile(file);
  const failure = CAUSES.find(([pattern]) => pattern.test(sign))?.[1];
  return failure ? new LociError({ ...failure, context: { file } }, { cause: error }) : error;
}

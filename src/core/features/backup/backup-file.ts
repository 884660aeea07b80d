/** A backup as a file that someone names: finding it and vetting it. */
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { LociError, type Failure } from '../../../shared/errors';
import { withAttached } from '../../platform/db/attached';
import { hasCode } from '../../platform/db/storage-errors';
import { expandPath, type Environment } from '../../platform/environment';
import { realPath } from '../../platform/file-lock';
import { listBackups, noteDamagedBackup } from '../storage/backup-folder';
import { isDamaged } from '../storage/damage';
import { formatOf, STORE_SUFFIX } from '../storage/header';
import { FORMAT_VERSION } from '../storage/migrate';

/** A name that exists is taken as it is, whatever characters it holds. */
export const typedPath = (typed: string, { variables }: Environment): string =>
  existsSync(typed) || !/^\s*(~|["']|file:\/\/\/)/.test(typed)
    ? resolve(typed)
    : expandPath(typed, variables);

export function isPartOfStore(file: string, databasePath: string): boolean {
  const real = realPath(file);
  const store = realPath(databasePath);
  return real.startsWith(store) && STORE_SUFFIX.test(real.slice(store.length));
}

function isSound(file: string): boolean {
  try {
    return withAttached(file, (db) => !isDamaged(db, 'other'));
  } catch (error) {
    if (hasCode(error, 'STORAGE_CORRUPTION')) return false;
    throw error;
  }
}

/** Why the file cannot be restored, if it cannot. */
export function faultOfBackup(file: string, databasePath: string): Failure | undefined {
  const fault = (code: Failure['code'], message: string, remediation: string): Failure => ({
    code,
    message,
    remediation,
    context: { file },
  });
  const chooseAnother = 'Choose another backup: `loci backups` lists them. Nothing was changed.';
  if (!existsSync(file) || !statSync(file).isFile())
    return fault('STORAGE_NOT_FOUND', 'There is no such backup file.', chooseAnother);
  if (isPartOfStore(file, databasePath))
    return fault('INVALID_INPUT', 'That file is the store in use, not a backup.', chooseAnother);
  try {
    const format = formatOf(file);
    const isWhole = format !== undefined && (format > FORMAT_VERSION || isSound(file));
    if (!isWhole && listBackups(databasePath).some((backup) => backup.file === file))
      noteDamagedBackup(databasePath, file);
    if (format === undefined)
      return fault(
        'INVALID_INPUT',
        'That file is not a Loci backup.',
        `For an export, use \`loci import\`. ${chooseAnother}`,
      );
    if (format > FORMAT_VERSION)
      return fault(
        'FORMAT_TOO_NEW',
        'That backup was made by a newer release of Loci.',
        'Update Loci, then restore it.',
      );
    return isWhole ? undefined : fault('STORAGE_CORRUPTION', 'That backup is damaged.', chooseAnother);
  } catch (error) {
    if (!(error instanceof LociError)) throw error;
    return fault(
      error.code,
      'That backup cannot be read.',
      'Check that you may read it, and that no program locks it.',
    );
  }
}

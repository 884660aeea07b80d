import { randomUUID } from 'node:crypto';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { renameWhenFree } from './held-files';

/**
 * The file holds the old text or all of the new one, whatever happens. `write-file-atomic` and `atomically` do not
 * check how much was written, and so put a file in place that a full disk has cut short.
 */
export function writeAtomically(file: string, data: string | Uint8Array, mode = 0o600): void {
  const draft = `${file}.loci-${randomUUID().slice(0, 8)}`;
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(draft, data, { mode, flag: 'wx', flush: true });
    // The umask has had its say in the mode.
    if (mode & 0o077) chmodSync(draft, mode);
    renameWhenFree(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

import { closeSync, fsyncSync, openSync } from 'node:fs';

/** Makes a file, or the names in a folder, outlast a power cut. */
export function flush(path: string): void {
  try {
    const descriptor = openSync(path, process.platform === 'win32' ? 'r+' : 'r');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    // Windows and some network file systems cannot flush a folder.
    if (!/^(EISDIR|EPERM|EINVAL|ENOTSUP)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

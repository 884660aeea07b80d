import { rmSync } from 'node:fs';

/** For what may stay without harm, as on Windows while it is still open. */
export function removeQuietly(path: string): void {
  try {
    rmSync(path, { force: true, recursive: true });
  } catch {
    // Its next user removes it.
  }
}

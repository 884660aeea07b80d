import { cpSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { flush } from './flush';
import { renameWhenFree } from './held-files';

/**
 * Moves a file or a folder, which appears whole or not at all. Windows takes the edge of a package's redirected
 * folders for that of a drive, and there it is copied.
 */
export function movePath(from: string, to: string): void {
  try {
    return renameWhenFree(from, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
  }
  const partial = `${to}.partial`;
  rmSync(partial, { recursive: true, force: true });
  cpSync(from, partial, { recursive: true, preserveTimestamps: true });
  const names = statSync(partial).isDirectory()
    ? readdirSync(partial, { recursive: true, encoding: 'utf8' })
    : [''];
  for (const name of names) flush(join(partial, name));
  renameWhenFree(partial, to);
  rmSync(from, { recursive: true });
}

export function moveIfFree(from: string, to: string): void {
  if (existsSync(from) && !existsSync(to)) movePath(from, to);
}

/** Files on their way to or from a caller that has no path to give: a browser, or a pipe. */
import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, readSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LociError } from '../../shared/errors';
import type { Output, ParsedInput } from '../../shared/operations';
import { PIECE_BYTES } from '../../shared/operations/transfer';
import type { Call } from '../call';

const MAX_AGE_MS = 60 * 60_000;

const spoolFolder = ({ environment }: Call): string => join(environment.home, 'transfers');

/** A place for a new file or folder. Those that were abandoned go now. */
export function newSpool(call: Call): { id: string; path: string } {
  const folder = spoolFolder(call);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  for (const name of readdirSync(folder)) {
    const touchedMs = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (touchedMs < Date.now() - MAX_AGE_MS) rmSync(join(folder, name), { recursive: true, force: true });
  }
  const id = randomUUID();
  return { id, path: join(folder, id) };
}

function requireSpool(call: Call, id: string): string {
  const path = join(spoolFolder(call), id);
  if (existsSync(path)) return path;
  throw new LociError({
    code: 'STORAGE_NOT_FOUND',
    message: 'This upload or download has expired.',
    remediation: 'Start it again.',
  });
}

export function readDownload(
  call: Call,
  { download_id, offset }: ParsedInput<'read_download'>,
): Output<'read_download'> {
  const path = requireSpool(call, download_id);
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  const file = openSync(path, 'r');
  let length: number;
  try {
    length = readSync(file, piece, 0, PIECE_BYTES, offset);
  } finally {
    closeSync(file);
  }
  const isLast = length < PIECE_BYTES;
  if (isLast) rmSync(path);
  return { data: piece.toString('base64', 0, length), next_offset: isLast ? null : offset + length };
}

/** Files on their way to or from a caller that has no path to give: a browser, or a pipe. */
import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { LociError } from '../../../shared/errors';
import type { Output, ParsedInput } from '../../../shared/operations';
import { MAX_UPLOAD_BYTES, PIECE_BYTES } from '../../../shared/operations/transfer';
import type { Call } from '../../kernel/call';
import { toFileError } from './file-errors';

const MAX_AGE_MS = 60 * 60_000;

export const spoolFolder = ({ environment }: Call): string => join(environment.home, 'transfers');

/** Removes what was abandoned, as when a tab was closed on its preview. */
export function sweepSpools(call: Call): void {
  const folder = spoolFolder(call);
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const touchedMs = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (touchedMs < Date.now() - MAX_AGE_MS) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** A place for a new file or folder. */
export function newSpool(call: Call): { id: string; path: string } {
  const folder = spoolFolder(call);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  sweepSpools(call);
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

const refused = (message: string): LociError =>
  new LociError({ code: 'INVALID_INPUT', message, remediation: 'Start the upload again.' });

function appendPiece(
  folder: string,
  { name, offset, data, modified_at }: ParsedInput<'upload_files'>['pieces'][number],
): void {
  const parts = name.split('/');
  const forbidden = process.platform === 'win32' ? /^[. ]*$|[\\:]/ : /^\.{0,2}$/;
  if (parts.some((part) => forbidden.test(part)))
    throw refused('The name of an uploaded file leads out of its folder.');
  const path = join(folder, ...parts);
  const bytes = Buffer.from(data, 'base64');
  if (offset + bytes.length > MAX_UPLOAD_BYTES) {
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `The file is over the limit of ${MAX_UPLOAD_BYTES / 1024 ** 3} GB for an upload.`,
      remediation: 'Import it by its path, with `loci import FILE`.',
    });
  }
  try {
    if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) !== offset)
      throw refused('A piece of the upload is missing, or came twice.');
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, bytes);
    if (modified_at) utimesSync(path, new Date(), new Date(modified_at));
  } catch (error) {
    throw toFileError(error, name);
  }
}

export function uploadFiles(
  call: Call,
  { upload_id, pieces }: ParsedInput<'upload_files'>,
): Output<'upload_files'> {
  const { id, path } = upload_id ? { id: upload_id, path: requireSpool(call, upload_id) } : newSpool(call);
  mkdirSync(path, { recursive: true });
  for (const piece of pieces) appendPiece(path, piece);
  utimesSync(path, new Date(), new Date());
  return { upload_id: id };
}

/** The one file or folder of an upload, else the folder that holds its several files. */
export function uploadedSource(call: Call, id: string): { path: string; name: string } {
  const folder = requireSpool(call, id);
  const [first, ...others] = readdirSync(folder).sort();
  if (first === undefined) throw refused('The upload holds no file.');
  return others.length
    ? { path: folder, name: `${first} and ${others.length} more` }
    : { path: join(folder, first), name: first };
}

export function discardUpload(call: Call, id: string): Output<'discard_upload'> {
  rmSync(join(spoolFolder(call), id), { recursive: true, force: true });
  return {};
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

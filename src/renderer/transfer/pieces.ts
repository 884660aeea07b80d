/** Files cross between a browser and the store in pieces, through operations. */
import { LociError } from '../../shared/errors';
import type { Progress } from '../../shared/events';
import type { Input, Output } from '../../shared/operations';
import { MAX_PIECES, MAX_UPLOAD_BYTES, PIECE_BYTES } from '../../shared/operations/transfer';
import { run } from '../api/client';
import type { NamedFile } from './picked';

const URL_LIFETIME_MS = 60_000;

function toBase64(blob: Blob): Promise<string> {
  const reader = new FileReader();
  return new Promise((resolve, reject) => {
    reader.addEventListener('load', () => resolve((reader.result as string).split(',')[1] ?? ''));
    reader.addEventListener('error', () =>
      reject(
        new LociError({
          code: 'STORAGE_PERMISSION',
          message: 'The browser could not read the file.',
          remediation: 'It may have changed or moved. Choose it again.',
        }),
      ),
    );
    reader.readAsDataURL(blob);
  });
}

/** Returns the upload's id. One that fails or is aborted is removed. */
export async function upload(
  files: NamedFile[],
  onProgress: (progress: Progress) => void,
  signal: AbortSignal,
): Promise<string> {
  const totalBytes = files.reduce((sum, { file }) => sum + file.size, 0);
  if (totalBytes > MAX_UPLOAD_BYTES) {
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `This is over the limit of ${MAX_UPLOAD_BYTES / 1024 ** 3} GB for an upload.`,
      remediation: 'Import it by its path, with `loci import FILE`.',
    });
  }
  const { upload_id } = await run('upload_files', { pieces: [] });
  const pieces: Input<'upload_files'>['pieces'] = [];
  let readBytes = 0;
  let sentBytes = 0;
  const send = async (): Promise<void> => {
    signal.throwIfAborted();
    await run('upload_files', { upload_id, pieces: pieces.splice(0) });
    sentBytes = readBytes;
    onProgress({
      label: 'Uploading, in KB',
      done: Math.ceil(sentBytes / 1024),
      total: Math.ceil(totalBytes / 1024),
    });
  };
  try {
    for (const { name, file } of files) {
      for (let offset = 0; offset === 0 || offset < file.size; offset += PIECE_BYTES) {
        const piece = file.slice(offset, offset + PIECE_BYTES);
        pieces.push({
          name,
          offset,
          data: await toBase64(piece),
          modified_at: new Date(file.lastModified).toISOString(),
        });
        readBytes += piece.size;
        if (pieces.length === MAX_PIECES || readBytes - sentBytes >= PIECE_BYTES) await send();
      }
    }
    await send();
    return upload_id;
  } catch (error) {
    await run('discard_upload', { upload_id });
    throw error;
  }
}

export async function download(download_id: string, name: string): Promise<void> {
  const parts: Blob[] = [];
  for (let offset: number | null = 0; offset !== null;) {
    const piece: Output<'read_download'> = await run('read_download', { download_id, offset });
    parts.push(new Blob([Uint8Array.from(atob(piece.data), (byte) => byte.charCodeAt(0))]));
    offset = piece.next_offset;
  }
  const href = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS);
}

/** What has no path, as an upload or a download. */
import { createReadStream } from 'node:fs';
import type { Output, Run } from '../shared/operations';

/** Returns the upload's id. */
export async function uploadStream(run: Run, path: string): Promise<string> {
  const name = 'standard input';
  const { upload_id } = await run('upload_files', { pieces: [{ name, offset: 0, data: '' }] });
  let offset = 0;
  const stream = path === '-' || path === '/dev/stdin' ? process.stdin : createReadStream(path);
  for await (const bytes of stream as AsyncIterable<Buffer>) {
    await run('upload_files', { upload_id, pieces: [{ name, offset, data: bytes.toString('base64') }] });
    offset += bytes.length;
  }
  return upload_id;
}

export async function downloadText(run: Run, download_id: string): Promise<string> {
  const pieces: Buffer[] = [];
  for (let offset: number | null = 0; offset !== null;) {
    const piece: Output<'read_download'> = await run('read_download', { download_id, offset });
    pieces.push(Buffer.from(piece.data, 'base64'));
    offset = piece.next_offset;
  }
  return Buffer.concat(pieces).toString();
}

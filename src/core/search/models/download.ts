import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { LociError } from '../../../shared/errors';
import { findObstacle } from '../../platform/network/obstacles';
import type { Fetch } from '../../platform/runtime';
import { partialPath, sizeOnDisk, type ModelFile } from './catalog';

const STALL_TIMEOUT_MS = 60_000;
const PARTIAL_CONTENT = 206;
const FORBIDDEN = 403;

/** A folder on the hub, and the way there. */
export interface Source {
  url: string;
  fetch: Fetch;
}

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

const downloadFailed = (
  file: ModelFile,
  cause: string,
  remedy = 'Check the connection and run `loci index`, or set HF_ENDPOINT to a mirror.',
): LociError =>
  new LociError({
    code: 'SERVICE_UNAVAILABLE',
    message: `The model file ${file.name} could not be downloaded: ${cause}.`,
    remediation: `${remedy} Until then recall goes by words alone.`,
  });

/** Adds to what an earlier attempt left, and never writes more than the file should have. */
async function receive({ url, fetch }: Source, file: ModelFile, path: string): Promise<void> {
  const stalled = new AbortController();
  const watchdog = setTimeout(() => stalled.abort(), STALL_TIMEOUT_MS);
  const lost = (): never => {
    throw downloadFailed(file, 'the connection was lost');
  };
  try {
    const held = sizeOnDisk(path);
    const headers: Record<string, string> = held ? { range: `bytes=${held}-` } : {};
    const response = await fetch(`${url}/${file.name}`, { headers, signal: stalled.signal }).catch(
      (error: unknown) => {
        const obstacle = findObstacle(error);
        throw downloadFailed(
          file,
          obstacle?.message ?? 'the model hub cannot be reached',
          obstacle?.remediation,
        );
      },
    );
    if (response.status === FORBIDDEN)
      throw downloadFailed(
        file,
        'the model hub, or a web filter on the way, refused the request',
        'Ask whoever runs this network to allow the hub, or set HF_ENDPOINT to a mirror.',
      );
    if (!response.ok || !response.body)
      throw downloadFailed(file, `the model hub answered ${response.status}`);
    const resumed = response.status === PARTIAL_CONTENT;
    const output = await open(path, resumed ? 'a' : 'w');
    try {
      const body = response.body.getReader() as ReadableStreamDefaultReader<Uint8Array>;
      for (let size = resumed ? held : 0; size < file.bytes;) {
        const { value } = await body.read().catch(lost);
        if (!value) return;
        watchdog.refresh();
        await output.writeFile(value.subarray(0, file.bytes - size));
        size += value.length;
      }
    } finally {
      await output.close();
    }
  } finally {
    clearTimeout(watchdog);
    stalled.abort();
  }
}

/** Returns the path of the file once its checksum is right. A file that is already there is not fetched. */
export async function downloadFile(source: Source, file: ModelFile, folder: string): Promise<string> {
  const path = join(folder, file.name);
  if (existsSync(path) && (await sha256Of(path)) === file.sha256) return path;
  const partial = partialPath(path);
  const resumed = sizeOnDisk(partial) > 0;
  if (sizeOnDisk(partial) < file.bytes) await receive(source, file, partial);
  if ((await sha256Of(partial)) === file.sha256) {
    await rename(partial, path);
    return path;
  }
  await rm(partial);
  if (resumed) return downloadFile(source, file, folder);
  throw downloadFailed(file, 'what arrived does not have the expected checksum');
}

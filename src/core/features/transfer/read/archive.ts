/** Unpacks a zip, tar or gzip file into a folder of Loci's own. */
import { isUtf8 } from 'node:buffer';
import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { Parser, type ReadEntry } from 'tar';
import { getFileNameLowLevel, openPromise, validateFileName, type Entry } from 'yauzl';
import { LociError } from '../../../../shared/errors';
import { INNER_ARCHIVE, mayBeRead } from '../../../../shared/note-files';
import { unreadable } from '../file-errors';
import type { Reading } from './reading';

const MB = 1024 ** 2;
const MAX_FILES = 200_000;
const MAX_WRITTEN_BYTES = 4096 * MB;
/** Text packs to a tenth, or a thirtieth at best. */
const MAX_RATIO = 200;
const FREE_BYTES = 100 * MB;
const MAX_DEPTH = 2;

interface Member {
  name: string;
  modified: Date | undefined;
  open: () => Promise<NodeJS.ReadableStream>;
}

/** macOS writes names in UTF-8 without saying so. */
const nameOf = ({ fileNameRaw, generalPurposeBitFlag, extraFields }: Entry): string =>
  isUtf8(fileNameRaw)
    ? fileNameRaw.toString().replaceAll('\\', '/')
    : getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);

class Unpacker {
  private readonly maxBytes: number;
  private readonly used = { files: 0, bytes: 0, written: 0 };

  constructor(
    private readonly path: string,
    private readonly folder: string,
    private readonly reading: Reading,
    private readonly signal: AbortSignal,
  ) {
    this.maxBytes = Math.max(FREE_BYTES, MAX_RATIO * statSync(path).size);
  }

  /** Every name and size is checked before anything is written. The library holds each entry to its stated size. */
  async zip(path: string, within = '', depth = 0): Promise<void> {
    const archive = await openPromise(path, { lazyEntries: true, autoClose: false, decodeStrings: false });
    try {
      const members: Member[] = [];
      for await (const entry of archive.eachEntry()) {
        const name = nameOf(entry);
        if (name.endsWith('/')) continue;
        this.admit(name, entry.uncompressedSize);
        members.push({
          name,
          modified: entry.getLastModDate(),
          open: () => archive.openReadStreamPromise(entry),
        });
      }
      for (const member of members)
        await this.write({ ...member, name: posix.join(within, member.name) }, depth);
    } finally {
      archive.close();
    }
  }

  /** Links and devices are not unpacked. */
  async tar(path: string): Promise<void> {
    const entries = new PassThrough({ objectMode: true });
    const parser = new Parser({ strict: true, onReadEntry: (entry) => void entries.write(entry) });
    const file = createReadStream(path).on('error', (error) => entries.destroy(error));
    parser.on('error', (error: Error) => entries.destroy(error)).on('end', () => entries.end());
    file.pipe(parser as unknown as NodeJS.WritableStream);
    try {
      for await (const entry of entries as AsyncIterable<ReadEntry>) {
        const name = entry.path.replace(/^(?:\.\/)+/, '');
        if (entry.type.endsWith('File')) {
          this.admit(name, entry.size);
          await this.write(
            { name, modified: entry.mtime, open: async () => entry as unknown as Readable },
            MAX_DEPTH,
          );
        } else if (entry.type !== 'Directory') this.reading.leaveOut(name, 'unreadable');
        entry.resume();
      }
    } finally {
      file.destroy();
    }
  }

  /** It states no size that can be trusted, so the bytes are counted as they come. */
  async gzip(path: string): Promise<void> {
    const count = (bytes: number): void => this.spend(bytes, true);
    await pipeline(
      createReadStream(path),
      createGunzip({ chunkSize: MB }),
      async function* counted(chunks: AsyncIterable<Buffer>) {
        for await (const chunk of chunks) {
          count(chunk.length);
          yield chunk;
        }
      },
      createWriteStream(join(this.folder, basename(path).replace(/(?<=.)\.gz$/i, ''))),
      { signal: this.signal },
    );
  }

  private admit(name: string, bytes: number): void {
    if (validateFileName(name) !== null) {
      throw unreadable(
        this.path,
        'This archive has a file whose name leads out of its folder.',
        'No app writes such a name. Export it again. Nothing was changed.',
      );
    }
    if (++this.used.files > MAX_FILES) this.refuse(`holds more than ${MAX_FILES.toLocaleString('en')} files`);
    this.spend(bytes, mayBeRead(name) || INNER_ARCHIVE.test(name));
  }

  private spend(bytes: number, isWritten: boolean): void {
    if ((this.used.bytes += bytes) > this.maxBytes)
      this.refuse(`unpacks to more than ${MAX_RATIO} times its size`);
    if (isWritten && (this.used.written += bytes) > MAX_WRITTEN_BYTES)
      this.refuse(`unpacks to more than ${MAX_WRITTEN_BYTES / MB / 1024} GB`);
  }

  private refuse(why: string): never {
    throw new LociError({
      code: 'LIMIT_EXCEEDED',
      message: `This archive ${why}.`,
      remediation: 'If you trust it, unpack it yourself and import the folder. Nothing was changed.',
      context: { file: this.path },
    });
  }

  private async write({ name, modified, open }: Member, depth: number): Promise<void> {
    const target = join(this.folder, name);
    // Where the disk ignores case, two names may be one file.
    if (existsSync(target))
      return this.reading.skipFile(
        { file: name },
        'The archive has two files of this name, and the first was read.',
      );
    mkdirSync(dirname(target), { recursive: true });
    const isInner = depth < MAX_DEPTH && INNER_ARCHIVE.test(name);
    if (isInner || mayBeRead(name))
      await pipeline(await open(), createWriteStream(target), { signal: this.signal });
    else writeFileSync(target, '');
    if (modified) utimesSync(target, modified, modified);
    if (!isInner) return;
    await this.zip(target, posix.dirname(name), depth + 1);
    rmSync(target);
  }
}

/** An attachment becomes an empty file of its name. The caller removes `folder`. */
export async function unpack(
  path: string,
  type: 'zip' | 'tar' | 'tar.gz' | 'gz',
  { folder, reading, signal }: { folder: string; reading: Reading; signal: AbortSignal },
): Promise<void> {
  mkdirSync(folder, { mode: 0o700 });
  const unpacker = new Unpacker(path, folder, reading, signal);
  try {
    await unpacker[type === 'zip' ? 'zip' : type === 'gz' ? 'gzip' : 'tar'](path);
  } catch (error) {
    if (error instanceof LociError || (error as NodeJS.ErrnoException).syscall || signal.aborted) throw error;
    throw unreadable(
      path,
      'This archive is damaged, cut off or locked with a password.',
      'Download it again, or unpack it and import the folder.',
    );
  }
}

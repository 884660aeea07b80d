import { promisify } from 'node:util';
import ZipStream from 'zip-stream';
import type { NamedText } from './markdown';

/** A ZIP archive, written as it is read. */
export function zipped(files: Iterable<NamedText>): AsyncIterable<Buffer> {
  const archive = new ZipStream({ forceLocalTime: true });
  const add = promisify(archive.entry.bind(archive));
  async function fill(): Promise<void> {
    for (const { name, text } of files) await add(Buffer.from(text), { name });
    archive.finalize();
  }
  fill().catch((error: Error) => archive.destroy(error));
  return archive;
}

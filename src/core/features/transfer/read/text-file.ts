import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import {
  DECIDING_BYTES,
  decodeChunks,
  detectEncoding,
  warningOfDamage,
  warningOfEncoding,
} from '../../../platform/text-encoding';
import type { Place } from '../draft';
import type { Reading } from './reading';

const CHUNK_BYTES = 64 * 1024;
/** The longest line, row, list item or note. Content at its limit fits, even when all of it is escaped. */
export const MAX_RECORD_LENGTH = 16_000_000;
export const TOO_LONG = `It is over the limit of ${MAX_RECORD_LENGTH.toLocaleString('en')} characters. Split it.`;

/** A file that Windows converted twice has two returns before each newline. */
export const LINE_END = /\r{0,2}\n|\r/g;

/** What is left around data that was copied out of a chat. */
export const CODE_FENCE = /^```\w*$/;

function* byteChunks(path: string, chunkBytes = CHUNK_BYTES): Generator<Buffer> {
  const file = openSync(path, 'r');
  try {
    const size = Math.min(chunkBytes, fstatSync(file).size + 1);
    for (;;) {
      const buffer = Buffer.allocUnsafe(size);
      const length = readSync(file, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(file);
  }
}

/** Text has a stray NUL at most. */
export const isBinary = (head: string): boolean => head.split('\0', 11).length > 10;

/** A file's text in pieces, whatever it was saved as. */
export class TextFile {
  private readonly encoding: string;
  private isDamaged = false;

  constructor(
    readonly path: string,
    private readonly reading: Reading,
    readonly place: Place = {},
  ) {
    const [opening = Buffer.alloc(0)] = byteChunks(path, DECIDING_BYTES);
    this.encoding = detectEncoding(opening);
    const warning = warningOfEncoding(this.encoding);
    if (warning) reading.warn(place, warning);
  }

  *chunks(): Generator<string> {
    for (const chunk of decodeChunks(byteChunks(this.path), this.encoding)) {
      const warning = !this.isDamaged && warningOfDamage(chunk);
      if (warning) {
        this.isDamaged = true;
        this.reading.warn(this.place, warning);
      }
      yield chunk;
    }
  }

  /** The start of the text: all of it, or at least this much. */
  head(length = CHUNK_BYTES): string {
    let text = '';
    for (const chunk of this.chunks()) if ((text += chunk).length >= length) break;
    return text;
  }

  /** A line over the limit is cut just past it. With a `length`, it reads as much as `head` does. */
  *lines(length = Infinity): Generator<string> {
    let read = 0;
    let open = '';
    let afterReturn = false;
    for (const chunk of this.chunks()) {
      const parts = (afterReturn ? chunk.replace(/^\n/, '') : chunk).split(LINE_END);
      afterReturn = chunk.endsWith('\r');
      for (const [index, part] of parts.entries()) {
        if (index > 0) {
          yield open;
          open = '';
        }
        if (open.length <= MAX_RECORD_LENGTH) open += part;
      }
      if ((read += chunk.length) >= length) break;
    }
    if (open) yield open;
  }
}

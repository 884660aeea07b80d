/**
 * Changes a note in its own file, which so keeps its extended attributes, creation time, rights and owner.
 * For the instant of the write the file has another name: a save that comes then makes a file of its own, and
 * cannot be written over. Both texts wait in a journal beside it, in case the write is cut off.
 */
import { readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { flush } from '../../../platform/flush';
import { likeness, wordsOf } from '../likeness';
import { moveToFreeName, sideFileOf, statOf, takeFreeName, writeFresh } from './file-writes';

/** Of their words, for a file that is a later save of the note. */
const LEAST_LIKENESS = 0.5;
/** The journal holds the old text's length, that text, and the new one. */
const LENGTH_BYTES = 4;

function overwrite(file: string, bytes: Buffer): void {
  writeFileSync(file, bytes, { flag: 'r+' });
  truncateSync(file, bytes.length);
}

/** Some of the write reached the disk, and some did not. */
const isTorn = (held: Buffer, old: Buffer, wanted: Buffer): boolean =>
  !held.equals(old) &&
  !held.equals(wanted) &&
  held.length >= Math.min(old.length, wanted.length) &&
  held.every((byte, at) => byte === old[at] || byte === wanted[at] || byte === 0);

export class Rewrite {
  private readonly aside: string;
  /** The journal's name until the note is back with its new text, and from then until that is on the disk. */
  private readonly planned: string;
  private readonly written: string;

  constructor(
    private readonly file: string,
    device: string,
  ) {
    const name = sideFileOf(file, device);
    this.aside = `${name}.note`;
    this.planned = `${name}.planned`;
    this.written = `${name}.written`;
  }

  plan(old: Buffer, wanted: Buffer): void {
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32BE(old.length);
    writeFresh(this.planned, Buffer.concat([length, old, wanted]), 0o600);
  }

  /** It does nothing to a note that is no longer the old text. */
  run(old: Buffer, wanted: Buffer): void {
    const { file, aside } = this;
    let isBack: boolean;
    renameSync(file, aside);
    try {
      if (!statOf(aside)?.isFile() || !readFileSync(aside).equals(old)) return;
      overwrite(aside, wanted);
    } finally {
      isBack = takeFreeName(aside, file);
    }
    if (!isBack) return;
    renameSync(this.planned, this.written);
    flush(file);
    flush(dirname(file));
    rmSync(this.written);
  }

  /** Leaves the note whole and under its name, however the run ended. False if the new text is not known to have got there. */
  recover(): boolean {
    const { file, aside, planned, written } = this;
    const journal = [planned, written].find(statOf);
    const note = [aside, file].find((each) => statOf(each)?.isFile());
    if (journal && note) {
      const bytes = readFileSync(journal);
      const end = LENGTH_BYTES + bytes.readUInt32BE();
      const old = bytes.subarray(LENGTH_BYTES, end);
      if (isTorn(readFileSync(note), old, bytes.subarray(end))) {
        overwrite(note, old);
        flush(note);
      }
    }
    if (note === aside && !moveToFreeName(aside, file)) this.giveWay();
    return journal !== planned;
  }

  clear(): void {
    for (const journal of [this.planned, this.written]) rmSync(journal, { force: true });
  }

  /** What took the note's name is a save of it, or else no more than a line that was to be appended. */
  private giveWay(): void {
    const { file, aside } = this;
    const wordsIn = (path: string): ReturnType<typeof wordsOf> => wordsOf(readFileSync(path, 'utf8'));
    if (statOf(file)?.isFile() && likeness(wordsIn(aside), wordsIn(file)) >= LEAST_LIKENESS)
      return rmSync(aside);
    const { dir, name, ext } = parse(file);
    for (let number = 2; !moveToFreeName(aside, join(dir, `${name} (${number})${ext}`)); number++);
  }
}

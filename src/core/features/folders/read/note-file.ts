/** A note's file, read as an import reads it. */
import { createHash } from 'node:crypto';
import { closeSync, constants, fstatSync, openSync, readFileSync, type Stats } from 'node:fs';
import { join, sep } from 'node:path';
import { LociError } from '../../../../shared/errors';
import type { LeftOutReason } from '../../../../shared/note-files';

import { expandPath } from '../../../platform/environment';
import { decodeText, warningOfDamage, warningOfEncoding } from '../../../platform/text-encoding';
import { maskCredentialsIn } from '../../masking/mask';
import type { MemoryDraft } from '../../transfer/draft';
import { toFileError } from '../../transfer/file-errors';
import { shownTitle } from '../../transfer/import/identity';
import { readNote } from '../../transfer/read/notes/note-items';
import type { Note } from '../../transfer/read/notes/note';
import { Reading } from '../../transfer/read/reading';
import { MAX_RECORD_LENGTH, TOO_LONG } from '../../transfer/read/text-file';
import { isInstructionFile } from '../../transfer/read/notes/instruction-files';
import type { Seen } from '../file-rows';
import { HeldBack } from '../held-back';
import { textHash } from '../history';
import type { Pass } from '../pass';

/** A second change within one tick of the disk's clock would leave the same times. */
const TICK_MS = { fine: 20, coarse: 2_000 };

export interface NoteFile {
  path: string;
  bytes: Buffer;
  hash: string;
  stats: Stats;
  /** Matches no later look at the file if it cannot be trusted. */
  signature: string;
}

export interface LinkedNote extends Note {
  /** As the file has it, with its secrets. */
  unmasked: MemoryDraft;
  seen: Seen;
}

export type Parsed = LinkedNote | { leftOut: LeftOutReason } | { problem: string };

/** Its first word stays when the file is renamed. */
export const signatureOf = ({ ino, birthtimeMs, size, mtimeMs, ctimeMs }: Stats): string =>
  `${ino}/${Math.trunc(birthtimeMs)} ${size} ${Math.trunc(mtimeMs)} ${Math.trunc(ctimeMs)}`;

export const identityIn = (signature: string): string => signature.split(' ', 1)[0] ?? '';

export const hashOf = (bytes: Uint8Array): string =>
  createHash('sha256').update(bytes).digest('hex').slice(0, 24);

/** What stopped the work on one file, in words for the person. Any other failure goes on. */
export function causeOf(error: unknown): string {
  if (error instanceof HeldBack) return error.message;
  const failure = toFileError(error, '');
  if (failure !== error && failure instanceof LociError) return failure.message;
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall) return `The system refused it (${code}).`;
  throw error;
}

export function readNoteFile(root: string, path: string): NoteFile {
  const handle = openSync(join(root, path), constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(handle);
    if (stats.size > MAX_RECORD_LENGTH) throw new HeldBack(TOO_LONG);
    const tickMs = stats.ctimeMs % 1_000 ? TICK_MS.fine : TICK_MS.coarse;
    const isRecent = Math.abs(Date.now() - stats.ctimeMs) < tickMs;
    const bytes = readFileSync(handle);
    return {
      path,
      bytes,
      hash: hashOf(bytes),
      stats,
      signature: signatureOf(stats) + (isRecent ? ' recent' : ''),
    };
  } finally {
    closeSync(handle);
  }
}

/** A file does not choose its workspace, its author or its past: anyone who can write to the folder could. */
export function parseNoteFile(
  pass: Pick<Pass, 'notes' | 'masks' | 'store'>,
  { path, bytes, stats }: Pick<NoteFile, 'path' | 'bytes' | 'stats'>,
): Parsed {
  const reading = new Reading();
  const { notes, store } = pass;
  const file = { path: join(notes.root, path), place: { file: path } };
  const home = expandPath('~', store.environment.variables);
  const decoded = decodeText(bytes);
  const warning = warningOfEncoding(decoded.encoding) ?? warningOfDamage(decoded.text);
  const note = readNote(
    { file, path, vault: notes.vaultOf(path), isCopy: false, home },
    decoded.text,
    stats,
    reading,
  );
  if (!note)
    return { problem: reading.problems.find(({ skipped }) => skipped)?.cause ?? 'It cannot be read.' };
  if ('leftOut' in note) return note;

  const { history: _history, key: _key, ...unmasked } = note.draft;
  const { workspace: _workspace, created_by: _creator, updated_by: _editor, ...facts } = unmasked.facts;
  const { text, properties } = unmasked;
  const masks = pass.masks(unmasked);
  const told = masks ? maskCredentialsIn({ text, properties }) : { text, properties };

  return {
    draft: { ...unmasked, ...told, facts },
    links: masks ? maskCredentialsIn(note.links) : note.links,
    unmasked,
    seen: {
      title: textHash(shownTitle(told.text)),
      content: textHash(told.text.content),
      summary: textHash(told.text.summary),
      properties: told.properties,
      instructs: isInstructionFile(file.path.replaceAll(sep, '/')),
      ...(warning && { warning }),
    },
  };
}

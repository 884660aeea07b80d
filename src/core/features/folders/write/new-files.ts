/** A file for a memory that has none, where the person chose that. */
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import type { Memory } from '../../../../shared/memory';
import { MARKDOWN_FILE } from '../../../../shared/note-files';
import { deviceId } from '../../../kernel/device';
import { parseKey, placeOf } from '../../../kernel/keys';
import { colleagueOf, readPeople } from '../../../kernel/people';
import { sealRevisions } from '../../../model/text/open-revisions';

import { lineagesOf } from '../../transfer/import/identity';
import { safeName } from '../../transfer/write/markdown';
import { CLAIM, claimIn, claimsAt, digestOf, IN_A_FILE, indexClaim } from '../claims';
import { isInstructions } from '../describe';
import { deleteFile, fileAt, fileOfKey, saveFile } from '../file-rows';
import { plainContent } from '../history';
import type { Pass } from '../pass';
import { hashOf, parseNoteFile } from '../read/note-file';
import { heldAt, setCells, type Held } from '../standing';
import { fileWithin, moveToFreeName, sideFileOf, statOf, writeFresh } from './file-writes';

const MAX_NAMES_TRIED = 1_000;

/** A path may come from another device, or a title from a client. Neither may name a file that a tool obeys. */
export const isPlaceForNote = ({ notes, folder }: Pass, path: string): boolean =>
  MARKDOWN_FILE.test(path) && !isInstructions(folder, path) && !notes.reasonFor(path);

/** The person's own new memories of this very scope, and the notes that another device added to the folder. */
export function wantsFile(pass: Pass, { key, cells, memory }: Held): boolean {
  const { db, folder } = pass;
  if (!folder.choices.new_files || memory.trashed_at || !memory.content.trim()) return false;
  const claim = claimIn(cells);
  if (claim)
    return claim.source === folder.source && parseKey(key).place === placeOf(folder.scope) && !pass.isInGit;
  return (
    parseKey(key).place === placeOf(folder.scope) &&
    !colleagueOf(readPeople(db), memory.created_by) &&
    memory.created_at >= folder.newFilesSince &&
    memory.created_by.client !== 'sample' &&
    lineagesOf(cells).size === 0 &&
    !cells[CLAIM]
  );
}

/** With its id, a device that gets the file before the memory makes that same memory of it. */
function toText(memory: Memory, key: string, stem: string): string {
  const { title, content, summary, tags, type } = memory;
  const { id, source } = parseKey(key);
  const fields = {
    ...(!source && { id }),
    ...(title !== stem && { title }),
    ...(summary && { summary }),
    ...(type !== 'general' && { type }),
    ...(type === 'preference' && { private: memory.private }),
    ...(tags.length > 0 && { tags }),
  };
  const head = Object.keys(fields).length ? `---\n${stringify(fields, { lineWidth: 0 })}---\n\n` : '';
  return `${head}${plainContent(content)}\n`;
}

function* namesFor(pass: Pass, { cells, memory }: Held): Generator<string> {
  const claim = claimIn(cells);
  if (claim) return yield claim.path;
  const name = safeName(memory.title);
  for (let number = 1; number <= MAX_NAMES_TRIED; number++) {
    const path = `${name}${number > 1 ? ` (${number})` : ''}.md`;
    if (!claimsAt(pass.db, path).some(({ source }) => source === pass.folder.source)) yield path;
  }
}

export function createFile(pass: Pass, held: Held): void {
  const { db, folder } = pass;
  const { key, memory } = held;
  for (const path of namesFor(pass, held)) {
    if (!isPlaceForNote(pass, path) || fileAt(db, folder.row, path) || statOf(join(folder.path, path)))
      continue;
    const location = fileWithin(folder.path, path, { makesFolders: true });

    sealRevisions(db, [key]);
    if (heldAt(db, key)?.memory.revision !== memory.revision) return;
    const bytes = Buffer.from(toText(memory, key, path.replace(/^.*\/|\.\w+$/g, '')));
    const fresh = `${sideFileOf(location, deviceId(db))}.new`;
    writeFresh(fresh, bytes);
    const note = parseNoteFile(pass, { path, bytes, stats: statSync(fresh) });
    const isPlaced = 'draft' in note && moveToFreeName(fresh, location);
    rmSync(fresh, { force: true });
    if (!isPlaced) return;

    db.write(() => {
      const gone = fileOfKey(db, folder.row, key);
      if (gone) deleteFile(db, gone);
      const claim = claimIn(held.cells) ?? pass.claimFor(path);
      setCells(pass, key, { [CLAIM]: claim, [IN_A_FILE]: digestOf(memory) });
      indexClaim(db, key, claim);
      saveFile(db, {
        folder: folder.row,
        path,
        key,
        signature: '',
        hash: hashOf(bytes),
        problem: null,
        base: memory.revision,
        seen: note.seen,
      });
    });
    pass.counts.files.created++;
    return;
  }
}

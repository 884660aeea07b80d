/** Simplenote's `notes.json`. The text files beside it in the export say the same, without dates or ids. */
import { isObject } from '../../../../../shared/is-object';
import { hasTooManyValues } from '../../../../../shared/json-size';
import { titleFromContent } from '../../../../../shared/title';
import type { Item } from '../../draft';
import { documentPieces } from '../json-document';
import { fromFirstValue, parseJson } from '../json-records';
import type { Reading } from '../reading';
import { LINE_END, type TextFile } from '../text-file';
import { noteItems, toNote } from './note';

export const SIMPLENOTE_FILE = 'source/notes.json';

export const isSimplenote = (head: string): boolean =>
  /^\s*\{\s*"(?:active|trashed)Notes"\s*:/.test(fromFirstValue(head));

export function* simplenoteItems(file: TextFile, reading: Reading): Generator<Item> {
  for (const { text, line, section } of documentPieces(file.chunks())) {
    if (section === undefined) continue;
    const place = { ...file.place, line };
    const note = hasTooManyValues(text) ? undefined : parseJson(text);
    if (!isObject(note) || typeof note.content !== 'string') {
      reading.tally.records++;
      reading.skip(place, 'It is no note of Simplenote’s, or is cut off.', text);
      continue;
    }
    const body = note.content.replace(LINE_END, '\n');
    const title = titleFromContent(body);
    if (section === 'trashedNotes' || note.deleted === true) reading.leaveOut(title, 'trash');
    else if (!body.trim()) reading.leaveOut(title, 'empty');
    else {
      reading.tally.records++;
      const { id, tags, pinned, creationDate: created_at, lastModified: updated_at } = note;
      const appId = typeof id === 'string' ? id : undefined;
      const fields = { tags, pinned, created_at, updated_at, source: 'Simplenote' };
      const parsed = { title, body, fields, appId, syntax: 'untagged' } as const;
      yield* noteItems(toNote({ path: appId ?? title, text: body }, parsed, reading, place), place);
    }
  }
}

/** A TextBundle is a folder with the note in `text.md`. Bear keeps what else it knows in `info.json` beside that. */
import { isObject } from '../../../../../shared/is-object';
import type { Fields } from '../json-records';
import { wholeTitle, type Parsed, type ParsedNote } from './parsed-note';

export const bundleName = (path: string): string | undefined =>
  /([^/]*)\.textbundle\/text\.\w+$/i.exec(path)?.[1];

export function withBundleInfo(note: ParsedNote, name: string, info: Fields): Parsed {
  const bear = info['net.shinyfrog.bear'];
  if (!isObject(bear)) return { ...note, title: name, names: [name] };
  if (bear.trashed) return { leftOut: 'trash' };
  if (bear.encrypted || (bear.locked && !note.body.trim())) return { leftOut: 'encrypted' };
  // Bear numbers the files of notes with one title, and names that of an untitled note by its time.
  const isUntitled = /^\d{4}-\d\d-\d\dT\d{6}Z$/.test(name);
  const firstLine = /[^#\s].{0,99}/.exec(note.body)?.[0];
  const whole = wholeTitle(name, note.body);
  const unnumbered = name.replace(/ \d+$/, '');
  const title = whole === name && note.body.startsWith(`# ${unnumbered}\n`) ? unnumbered : whole;
  return {
    ...note,
    title: isUntitled ? (firstLine ?? name) : title,
    names: [name],
    syntax: 'bear',
    appId: typeof bear.uniqueIdentifier === 'string' ? bear.uniqueIdentifier : undefined,
    fields: {
      created_at: bear.creationDate,
      updated_at: bear.modificationDate,
      ...(!!bear.pinned && { pinned: true }),
      ...(!!bear.archived && { status: 'archived' }),
      ...note.fields,
    },
  };
}

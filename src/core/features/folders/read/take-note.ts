/** Brings what changed in a note to its memory, as an edit like any other. Call these inside a write transaction. */
import { isDeepStrictEqual } from 'node:util';
import type { MemoryText } from '../../../../shared/memory';
import { CellWriter } from '../../../kernel/cell-writer';
import type { StoredRecord } from '../../../kernel/cells';
import { isEdit } from '../../../kernel/clock';
import type { Edit } from '../../../kernel/edit';
import { putRecords } from '../../../kernel/put';
import {
  MEMORY_DEFAULTS,
  tagIdentity,
  writeProperties,
  type MemoryProperties,
} from '../../../model/memory/fields';
import { reviseText } from '../../../model/memory/revise-text';
import { saveMemory } from '../../../model/memory/write';
import { sealRevisions } from '../../../model/text/open-revisions';
import { fromRevisionToken, idOfRevision } from '../../../model/text/revisions';
import { wasUndone } from '../../transfer/import/change';
import { lineageKey, lineagesOf, shownTitle } from '../../transfer/import/identity';
import { lineageCell } from '../../transfer/import/plan-addition';
import { CLAIM, claimIn, digestOf, IN_A_FILE, indexClaim } from '../claims';
import type { FileRow, Seen } from '../file-rows';
import { History, plainContent, saysTheSame } from '../history';
import { resembles } from '../likeness';
import type { Pass } from '../pass';
import { trashingIn, type Held } from '../standing';
import type { LinkedNote, NoteFile } from './note-file';

/** No person reads a change and edits again this soon. */
const SAME_MOMENT_MS = 2_000;
const MAX_LINES_SOUGHT = 100;

type Start = Pick<FileRow, 'base' | 'seen'>;

export const digestOfNote = ({ draft: { text, properties } }: LinkedNote): string =>
  digestOf({ ...text, title: shownTitle(text), tags: properties.tags ?? [] });

/** An editor that saves just after Loci's write, with none of it, had not loaded that. */
export function startOf(
  history: History,
  row: FileRow,
  { stats, hash }: NoteFile,
  { draft }: LinkedNote,
): Start {
  const { replaced } = row;
  if (!replaced || hash === replaced.hash || stats.mtimeMs - replaced.atMs > SAME_MOMENT_MS) return row;
  const before = history.textAt(replaced.base);
  const written = history.textAt(row.base);
  if (!before || !written || !resembles(before.content, draft.text.content)) return row;
  const [old, ours, saved] = [before, written, draft.text].map(
    ({ content }) => new Set(plainContent(content).split('\n')),
  ) as [Set<string>, Set<string>, Set<string>];
  const added = [...ours].filter((line) => line.trim() && !old.has(line)).slice(0, MAX_LINES_SOUGHT);
  const removed = [...old].filter((line) => !ours.has(line));
  const hasNoneOfIt =
    !added.some((line) => draft.text.content.includes(line)) && removed.every((line) => saved.has(line));
  return added.length + removed.length > 0 && hasNoneOfIt ? replaced : row;
}

/** For a note that meets its memory for the first time. With no base, the two texts wait as a conflict. */
function guessBase(
  history: History,
  { cells }: Held,
  start: Start,
  text: MemoryText,
  { stats }: NoteFile,
): string {
  // After a move its memory has no past, and may have words that the file never had.
  if (cells.moved_in && start.seen) return history.findWithHash(start.seen.content) ?? '';
  const nearest = history.findNearest(text);
  if (nearest === undefined || (!claimIn(cells) && lineagesOf(cells).size > 0)) return nearest ?? '';
  const { at, content } = history.bodyOf(nearest);
  return stats.mtimeMs >= Date.parse(at) && resembles(content, text.content) ? nearest : '';
}

/** An older copy of a note that has only grown since. */
function isPartOf(text: MemoryText, memory: MemoryText): boolean {
  const lines = new Set(plainContent(memory.content).split('\n'));
  return plainContent(text.content)
    .split('\n')
    .every((line) => lines.has(line));
}

function takeText(
  pass: Pass,
  held: Held,
  start: Start,
  file: NoteFile,
  note: LinkedNote,
  edit: Edit,
): { base: string; revisions?: StoredRecord[] } {
  const { key, memory } = held;
  const history = new History(pass.db, key, memory);
  const before = history.textAt(start.base);
  const { seen } = before ? start : {};
  const stays = (field: keyof MemoryText): boolean => !!before && seen?.[field] === note.seen[field];
  const { title, content, summary } = note.draft.text;
  const text: MemoryText = {
    title: (stays('title') ? before?.title : undefined) ?? title,
    content: stays('content') ? (before?.content ?? content) : content,
    summary: stays('summary') ? (before?.summary ?? null) : summary,
  };
  if (before && start.base && saysTheSame(before, text)) return { base: start.base };
  if (saysTheSame(memory, text)) return { base: memory.revision };

  const tips = before ? fromRevisionToken(start.base ?? '') : [];
  const known = history.findLater(tips, text);
  if (known !== undefined) {
    const past = history.pastOf([known]);
    const left = history.graph.findAll(tips.filter((id) => !past.has(id))) ?? [];
    const revision = left.length ? history.join(history.graph.findAll([known]) ?? [], left, edit) : undefined;
    return { base: revision ? idOfRevision(revision.id) : known, revisions: revision ? [revision] : [] };
  }
  const base = before ? (start.base ?? '') : guessBase(history, held, start, text, file);
  if (base === '' && isPartOf(text, memory)) return history.putBehind(text, edit);
  const revision = reviseText(pass.store, memory, { ...text, base }, edit);
  return { base: revision ? idOfRevision(revision.id) : base, revisions: revision ? [revision] : [] };
}

function changedList(
  held: readonly string[],
  before: readonly string[] = [],
  after: readonly string[] = [],
): string[] {
  const was = new Set(before.map(tagIdentity));
  const is = new Set(after.map(tagIdentity));
  const kept = held.filter((item) => is.has(tagIdentity(item)) || !was.has(tagIdentity(item)));
  return [...kept, ...after.filter((item) => !was.has(tagIdentity(item)))];
}

function changedMap(held: object, before: object = {}, after: object = {}): Record<string, unknown> {
  const was = new Map(Object.entries(before));
  const is = new Map(Object.entries(after));
  return Object.fromEntries([
    ...Object.entries(held).filter(([name]) => is.has(name) || !was.has(name)),
    ...[...is].filter(([name, value]) => !isDeepStrictEqual(value, was.get(name))),
  ]);
}

/** Only what the file changed, so that what was set in Loci stays. */
function changedProperties(
  { memory }: Held,
  before: Seen['properties'],
  after: Seen['properties'],
): Partial<MemoryProperties> {
  const names = Object.keys({ ...before, ...after }) as (keyof MemoryProperties)[];
  const changes = names
    .filter((name) => !isDeepStrictEqual(before[name], after[name]))
    .map((name) => {
      if (name === 'tags' || name === 'entities')
        return [name, changedList(memory[name], before[name], after[name])];
      if (name === 'meta' || name === 'context')
        return [name, changedMap(memory[name], before[name], after[name])];
      return [name, after[name] ?? MEMORY_DEFAULTS[name]];
    });
  return Object.fromEntries(changes) as Partial<MemoryProperties>;
}

export interface Taking {
  start: Start;
  /** The note has come to this path, by a rename or from nowhere. */
  hasArrived: boolean;
}

/** Returns the revision that the file now holds, and whether the memory changed. */
export function takeNote(
  pass: Pass,
  held: Held,
  file: NoteFile,
  note: LinkedNote,
  { start, hasArrived }: Taking,
): { base: string; hasChanged: boolean } {
  const { store, db, folder } = pass;
  const { key, cells, memory } = held;
  const edit = pass.edit();
  sealRevisions(db, [key]);
  const { base, revisions } = takeText(pass, held, start, file, note, edit);

  const writer = new CellWriter(cells, edit.stamp);
  writeProperties(
    writer,
    changedProperties(held, start.seen?.properties ?? { tags: memory.tags }, {
      tags: [],
      ...note.seen.properties,
    }),
  );
  // Which of the two is newer is not known, so what someone set in Loci stands.
  for (const name of start.seen ? [] : Object.keys(writer.cells))
    if (isEdit(cells[name]?.[0] ?? '')) delete writer.cells[name];
  const trashing = trashingIn(cells);
  const isOldCopy = !folder.wasRead && file.stats.mtimeMs < Date.parse(trashing?.at ?? '');
  if (hasArrived && (wasUndone(cells.trashed) || (trashing?.file !== undefined && !isOldCopy)))
    writer.set('trashed', null);
  const hasChanged = saveMemory(store, memory.id, edit, writer, revisions);

  const marks = new CellWriter(cells, edit.stamp);
  if (hasArrived)
    marks.set(CLAIM, {
      ...pass.claimFor(file.path),
      ...(claimIn(cells)?.path === file.path.normalize('NFC') && claimIn(cells)),
    });
  if (hasChanged) {
    marks.set(IN_A_FILE, digestOfNote(note));
    marks.cells[lineageKey(folder.source)] = lineageCell(note.draft, key, base, pass.edit('import'));
  }
  if (!marks.isEmpty) putRecords(store, [{ kind: 'memory', id: key, cells: marks.cells }]);
  if (marks.cells[CLAIM]) indexClaim(db, key, claimIn(marks.cells));
  return { base, hasChanged };
}

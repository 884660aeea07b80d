/**
 * Deleting permanently wins, but words that the eraser never saw are offered to whoever wrote them. They stay on
 * this device until then, since a text holds the erased words too. Where a colleague takes a memory back, the person
 * is offered all that they wrote in it, seen or not, and nothing else.
 */
import type { Memory } from '../../../shared/memory';
import type { StoredRecord, Cells } from '../../kernel/cells';
import { deviceOf, isEdit, type Stamp } from '../../kernel/clock';
import { deviceId, isTemporaryDevice } from '../../kernel/device';
import { erasureNote, requestScrub } from '../../kernel/erasure';
import { shortHash } from '../../kernel/ids';
import { privateScope } from '../../kernel/keys';
import { colleagueOf, ownDevices, readPeople, tidyName } from '../../kernel/people';
import type { Store } from '../../kernel/store';
import type { Database } from '../../platform/db/database';
import { now } from '../../platform/runtime';
import { originsOf, type Origin } from '../origin';
import { LINK_WORDS } from '../relationship/projection';
import { idOfRevision, revisionBody, type RevisionBody } from '../text/revisions';
import { MEMORY_DEFAULTS, readFields, scopeOf, tagIdentity, wordCells } from './fields';
import { nameOf } from './names';

export interface RescuedEdit extends Pick<Memory, 'type' | 'tags' | 'workspace'> {
  revision: string;
  body: RevisionBody;
  origins?: Origin[];
  /** The colleague who took the memory back. */
  takenBackBy?: string | undefined;
}

/** What Loci itself notes of the code that a memory is about. */
const NOTED_BY_LOCI = /^(context\/(?!note$)|files_involved\/)/;

interface Written {
  revision: string;
  body: RevisionBody;
}

/** One text of the lines that these revisions added, as far as they still stood at the end. */
function ownLinesOf(own: readonly Written[], all: ReadonlyMap<string, RevisionBody>): Written[] {
  const linesOf = ({ content }: RevisionBody): string[] => content.split('\n');
  const parentsOf = ({ parents }: RevisionBody): RevisionBody[] => parents.flatMap((id) => all.get(id) ?? []);
  const added = new Set(
    own.flatMap(({ body }) => {
      const inherited = new Set(parentsOf(body).flatMap(linesOf));
      return linesOf(body).filter((line) => !inherited.has(line));
    }),
  );
  const builtOn = new Set([...all.values()].flatMap(({ parents }) => parents));
  const heads = [...all].flatMap(([id, body]) => (builtOn.has(id) ? [] : body));
  const earlierLines = new Set<string>();
  const content = heads
    .flatMap((head) => {
      const lines = linesOf(head).filter((line) => added.has(line) && !earlierLines.has(line));
      for (const line of lines) earlierLines.add(line);
      return lines;
    })
    .join('\n');
  const ownValues = (field: 'title' | 'summary'): string[] => {
    const written = own.filter(({ body }) =>
      parentsOf(body).every((parent) => parent[field] !== body[field]),
    );
    const standing = heads.flatMap((head) => head[field] ?? []);
    return [...new Set(standing)].filter((value) => written.some(({ body }) => body[field] === value));
  };
  const [[title = null, ...titles], [summary = null, ...summaries]] = [
    ownValues('title'),
    ownValues('summary'),
  ];
  const text = [content, ...titles, ...summaries].filter((part) => part.trim()).join('\n');
  const last = own.toSorted((a, b) => a.body.at.localeCompare(b.body.at)).at(-1);
  if (!last || !(text || title || summary)) return [];
  const body = { ...last.body, parents: [], title, summary, content: text || (summary ?? title ?? '') };
  return [{ revision: shortHash([title, body.content, summary], 16), body }];
}

/** A tag, a value of `meta` or a link's context, as a line of text. */
function inWords(cell: string, value: unknown): string {
  const [group = '', element] = cell.split(/\/(.*)/s);
  const isListed = Array.isArray(value) && value.length === 2;
  const said: unknown = Array.isArray(value) ? value.at(-1) : value;
  const name = isListed || element === undefined ? group : `${group}.${element}`;
  return `${name}: ${typeof said === 'string' ? said : JSON.stringify(said)}`;
}

export function rescueUnseenWords(
  store: Store,
  records: readonly StoredRecord[],
  wasSeen: ((kind: string, stamp: Stamp) => boolean) | undefined,
  marker: Cells,
): void {
  const { db, environment } = store;
  const memory = records.find(({ kind }) => kind === 'memory');
  if (!memory) return;
  const isUnseen = (kind: string, stamp: Stamp): boolean =>
    isEdit(stamp) && !(wasSeen?.(kind, stamp) ?? stamp === memory.cells.created?.[0]);
  const { by: eraser, taken_back } = erasureNote(marker);
  const people = readPeople(db);
  const own = ownDevices(db);
  const keepsAllOwn = !!taken_back && !own.has(deviceOf(marker.erased?.[0] ?? ''));
  // The device that wrote may be gone: a throw-away one always is, and what a colleague takes back may be years old.
  const isOwn = (stamp: Stamp): boolean =>
    deviceOf(stamp) === deviceId(db) ||
    isTemporaryDevice(deviceOf(stamp)) ||
    (keepsAllOwn && own.has(deviceOf(stamp)));
  const goesByName = keepsAllOwn && !!eraser && !!colleagueOf(people, eraser);
  const bodies = new Map<string, RevisionBody>();
  const sawAFirstText = records.some(
    ({ cells }) =>
      cells.body && revisionBody(cells)?.parents.length === 0 && wasSeen?.('revision', cells.body[0]),
  );

  const revisions = records.flatMap(({ id, cells }) => {
    const body = revisionBody(cells);
    const stamp = cells.body?.[0];
    if (!body || !stamp) return [];
    bodies.set(idOfRevision(id), body);
    // A file's first text is the same revision wherever it is imported. A later one, or another first, may be here alone.
    const mayBeHereAlone = body.parents.length > 0 || sawAFirstText;
    const isNews = isUnseen('revision', stamp) || (mayBeHereAlone && wasSeen?.('revision', stamp) === false);
    // A copied or restored file has a new id, and its edits are still its user's.
    const isKnownName = body.by.device === environment.deviceName || (goesByName && !!body.by.author);
    const wasHere = isKnownName && !colleagueOf(people, body.by);
    const isKept = (isNews || keepsAllOwn) && (isOwn(stamp) || wasHere);
    return isKept ? { revision: idOfRevision(id), body } : [];
  });
  const builtOn = new Set(revisions.flatMap(({ body }) => body.parents));
  const texts = keepsAllOwn
    ? ownLinesOf(revisions, bodies)
    : revisions.filter(({ revision }) => !builtOn.has(revision));

  const labels = records.flatMap(({ kind, cells }) => {
    const written =
      kind === 'memory'
        ? wordCells(cells).filter(([name]) => texts.length === 0 || !name.startsWith('tags/'))
        : Object.entries(cells).filter(([name, [, value]]) => value && LINK_WORDS.test(name));
    return written.filter(
      ([name, [stamp]]) =>
        isOwn(stamp) && (isUnseen(kind, stamp) || (keepsAllOwn && !NOTED_BY_LOCI.test(name))),
    );
  });
  const { type = MEMORY_DEFAULTS.type, tags, updated } = readFields(memory.cells);
  const isOwnTag = (tag: string): boolean => isOwn(memory.cells[`tags/${tagIdentity(tag)}`]?.[0] ?? '');
  // The person's lines may quote what was taken back, so keeping them does not share them again.
  const workspace = taken_back ? privateScope(scopeOf(memory.cells)) : scopeOf(memory.cells);
  const edits: RescuedEdit[] = texts.map((text) => ({
    ...text,
    type,
    tags: keepsAllOwn ? tags.filter(isOwnTag) : tags,
    workspace,
  }));
  if (labels.length) {
    const content = labels.map(([name, [, value]]) => inWords(name, value)).join('\n');
    const isOwnUpdate = isOwn(memory.cells.updated?.[0] ?? '');
    const by = (isOwnUpdate && updated?.by) || { client: 'loci', device: environment.deviceName };
    edits.push({
      revision: shortHash([content], 16),
      body: { parents: [], title: null, content, summary: null, at: updated?.at ?? now(store), by },
      type: MEMORY_DEFAULTS.type,
      tags: [],
      workspace,
    });
  }
  const origins = originsOf(db, memory.id);
  const takenBackBy = taken_back && tidyName(eraser?.author ?? 'A colleague');
  for (const edit of edits) saveRescued(db, nameOf(db, memory.id), { ...edit, origins, takenBackBy });
}

/** A remote's copy is rescued too before its rows go, and may have the same text with fewer tags. */
function saveRescued(db: Database, id: string, edit: RescuedEdit): void {
  const held = db.column<string>(
    "SELECT value FROM rescued_edits, json_each(edit, '$.tags') WHERE memory_id = ? AND revision = ?",
    [id, edit.revision],
  );
  const saved = JSON.stringify({ ...edit, tags: [...new Set([...held, ...edit.tags])] });
  db.run('REPLACE INTO rescued_edits VALUES (?, ?, ?)', [id, edit.revision, saved]);
}

/** It goes by the erased memory's id, unless another memory has that by now. */
export const RESCUED_ID = "iif(memory_id IN (SELECT id FROM memories), 'deleted-' || memory_id, memory_id)";

export const rescuedEdits = (db: Database, memoryId: string): RescuedEdit[] =>
  db
    .column<string>(`SELECT edit FROM rescued_edits WHERE ${RESCUED_ID} = ? ORDER BY revision`, [memoryId])
    .map((json) => JSON.parse(json) as RescuedEdit);

export function dropRescuedEdit({ db }: Store, memoryId: string, revision: string): void {
  db.run(`DELETE FROM rescued_edits WHERE ${RESCUED_ID} = ? AND revision = ?`, [memoryId, revision]);
  requestScrub(db);
}

/**
 * A source is read whole into a temporary database before anything is written. There its repeats are
 * merged and its links find their ends, with memory that does not grow with the file.
 */
import { createHash } from 'node:crypto';
import { Database } from '../../../platform/db/database';
import { addObservations, parseObservations } from '../../../model/text/observations';
import { MAX_CONTENT_LENGTH } from '../../../../shared/limits';
import { visibleName } from '../../../model/entity/lookalike-names';
import { derivedId } from '../../../kernel/ids';
import type { ConversationDraft } from '../../conversations/draft';
import type { Item, LinkDraft, MemoryDraft, Place } from '../draft';
import { quoted, type Reading } from '../read/reading';
import { draftHash, isEntity, isSameText, wantedId } from './identity';
import { NOTE_NAMES_SCHEMA, NoteNames } from './note-names';

const PAGE_ROWS = 1_000;
const PAGE_CHARACTERS = 2_000_000;

// SQLite unlinks the file of a nameless database at once, so no crash leaves the text behind.
const SCHEMA = `
PRAGMA temp_store = FILE;
ATTACH '' AS stage;
PRAGMA stage.journal_mode = OFF;
PRAGMA stage.cache_size = -8192;
CREATE TABLE stage.memory (row INTEGER PRIMARY KEY, key TEXT UNIQUE, size INTEGER, json TEXT);
CREATE TABLE stage.link (row INTEGER PRIMARY KEY, key TEXT UNIQUE, size INTEGER, json TEXT);
CREATE TABLE stage.conversation (row INTEGER PRIMARY KEY, key TEXT UNIQUE, size INTEGER, json TEXT);
${NOTE_NAMES_SCHEMA}
CREATE TABLE stage.homes (wanted TEXT PRIMARY KEY, key TEXT) WITHOUT ROWID;
CREATE TABLE stage.seen (id TEXT PRIMARY KEY) WITHOUT ROWID;
BEGIN;`;

export interface Staged<Draft> {
  draft: Draft;
  place: Place;
}
interface Drafts {
  conversation: ConversationDraft;
  memory: MemoryDraft;
  link: LinkDraft;
}

/** The first one's values stand; the later one adds what is new. */
function mergeDrafts(first: MemoryDraft, later: MemoryDraft): MemoryDraft {
  const properties = { ...later.properties, ...first.properties };
  const a = first.properties;
  const b = later.properties;
  if (a.tags && b.tags) properties.tags = [...new Set([...a.tags, ...b.tags])];
  if (a.meta && b.meta) properties.meta = { ...b.meta, ...a.meta };
  if (a.entity_type && b.entity_type && a.entity_type !== b.entity_type)
    properties.meta = { ...properties.meta, other_entity_type: b.entity_type };
  const content = isEntity(first)
    ? addObservations(first.text.content, parseObservations(later.text.content))
    : first.text.content;
  const text = { ...first.text, content, summary: first.text.summary ?? later.text.summary };
  return { ...first, text, properties, facts: { ...later.facts, ...first.facts } };
}

export class Stage {
  private readonly db = new Database('the temporary file of the import', ':memory:');
  private readonly digest = createHash('sha256');
  readonly notes = new NoteNames(this.db);
  private entityIds: Map<string, string> | undefined;

  constructor(readonly reading: Reading) {
    this.db.exec(SCHEMA);
  }

  add(item: Item): void {
    if (item.kind === 'memory') this.addMemory(item.draft, item.place, item.logId !== undefined);
    else if (item.kind === 'link')
      this.put('link', item.logId ?? null, { draft: item.draft, place: item.place }, true);
    else if (item.kind === 'conversation')
      this.put('conversation', null, { draft: item.draft, place: item.place }, true);
    else this.remove(item.logId, item.place);
  }

  /** Names the memories that were read, however the file was saved. */
  fingerprint(): string {
    return this.digest.copy().digest('hex').slice(0, 12);
  }

  count(kind: keyof Drafts): number {
    return this.db.value<number>(`SELECT count(*) FROM ${kind}`) ?? 0;
  }

  /** In the order of the source. A page is small enough to be written in a moment. */
  *pages<Kind extends keyof Drafts>(kind: Kind): Generator<Staged<Drafts[Kind]>[]> {
    for (let after = 0; ;) {
      const page = this.db.get<{ last: number | null; json: string }>(
        `SELECT max(row) AS last, '[' || group_concat(json) || ']' AS json FROM ${kind} WHERE row IN (
           SELECT row FROM (
             SELECT row, sum(size) OVER (ORDER BY row) - size AS before
             FROM (SELECT row, size FROM ${kind} WHERE row > ? ORDER BY row LIMIT ${PAGE_ROWS})
           ) WHERE before < ${PAGE_CHARACTERS})`,
        [after],
      );
      if (!page?.last) return;
      after = page.last;
      yield JSON.parse(page.json) as Staged<Drafts[Kind]>[];
    }
  }

  /** Notes the key that a draft got, or with null, that it has no memory. */
  setHome(wanted: string, key: string | null): void {
    this.db.run('INSERT OR REPLACE INTO homes VALUES (?, ?)', [wanted, key]);
  }

  /** Null when the draft has no memory, undefined when the source has no such draft. */
  homeOf(wanted: string): string | null | undefined {
    return this.db.value<string | null>('SELECT key FROM homes WHERE wanted = ?', [wanted]);
  }

  /** The id that the entity asked for whose name looks like this one. Few files need it, so the names are read when one does. */
  findLookalike(name: string): string | undefined {
    this.entityIds ??= new Map(
      this.db
        .all<{ key: string; title: string }>(
          `SELECT key, json -> '$.draft.text.title' AS title FROM memory
           WHERE json ->> '$.draft.properties.type' = 'entity' ORDER BY row DESC`,
        )
        .map(({ key, title }) => [visibleName((JSON.parse(title) as string | null) ?? ''), key]),
    );
    return this.entityIds.get(visibleName(name));
  }

  isFirstSight(id: string): boolean {
    return this.db.run('INSERT OR IGNORE INTO seen VALUES (?)', [id]).changes > 0;
  }

  close(): void {
    try {
      this.db.exec('COMMIT; DETACH stage');
    } catch {
      // A full disk has ended the transaction already.
    }
    this.db.close();
  }

  private put(
    kind: keyof Drafts,
    key: string | null,
    staged: Staged<unknown>,
    replace: boolean,
  ): number | undefined {
    const json = JSON.stringify(staged);
    const { changes, rowid } = this.db.run(
      `INSERT INTO ${kind} (key, size, json) VALUES (?, ?, ?)
       ON CONFLICT (key) DO ${replace ? 'UPDATE SET size = excluded.size, json = excluded.json' : 'NOTHING'}`,
      [key, json.length, json],
    );
    return changes ? rowid : undefined;
  }

  private remove(logId: string, { file }: Place): void {
    // Each log has its own ids.
    const from = (kind: keyof Drafts): number =>
      this.db.run(`DELETE FROM ${kind} WHERE key = ? AND json ->> '$.place.file' IS ?`, [logId, file ?? null])
        .changes;
    if (from('link') === 0 && from('memory') > 0) this.setHome(logId, null);
  }

  private addMemory(draft: MemoryDraft, place: Place, replace: boolean): void {
    const wanted = wantedId(draft);
    this.digest.update(wanted).update(draft.text.content);
    const row = this.put('memory', wanted, { draft, place }, replace);
    if (row === undefined) return this.addRepeat(wanted, draft, place);
    this.notes.add(draft, wanted);
  }

  private addRepeat(wanted: string, draft: MemoryDraft, place: Place): void {
    const json = this.db.value<string>('SELECT json FROM memory WHERE key = ?', [wanted]) as string;
    const first = JSON.parse(json) as Staged<MemoryDraft>;
    if (draft.id !== undefined && !isSameText(first.draft.text, draft.text)) {
      this.reading.warn(
        place,
        `The id ${quoted(draft.id)} is used twice, for different texts. This one got a new id.`,
      );
      const properties = { ...draft.properties, meta: { ...draft.properties.meta, original_id: draft.id } };
      return this.addMemory(
        { ...draft, key: undefined, id: derivedId('repeat', draft.id, draft.text), properties },
        place,
        false,
      );
    }
    // `Loom.md` and `Loom.mdx`.
    if (draft.id === undefined && draft.note !== undefined && !isSameText(first.draft.text, draft.text))
      return this.addMemory({ ...draft, id: derivedId('repeat', place.file ?? draft.text) }, place, false);
    const merged = mergeDrafts(first.draft, draft);
    if (merged.text.content.length > MAX_CONTENT_LENGTH)
      return this.reading.skip(
        place,
        'With the earlier entity of its name, it would be over the limit of content.',
        draft.text.title ?? '',
      );
    if (!isEntity(draft) && draftHash(draft) !== draftHash(first.draft))
      this.reading.warn(place, 'It has the same text as an earlier record, and was merged with it.');
    this.put('memory', wanted, { draft: merged, place: first.place }, true);
  }
}

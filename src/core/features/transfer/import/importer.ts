import type { Memory } from '../../../../shared/memory';
import type { ImportReport } from '../../../../shared/operations/transfer';
import { shorten } from '../../../../shared/title';
import { linkName, mayNameNote } from '../../../../shared/wiki-links';
import type { Call } from '../../../kernel/call';
import { isErased } from '../../../kernel/cells';
import { beginEdit, type Edit } from '../../../kernel/edit';
import { entityId, isUniversalId } from '../../../kernel/ids';
import { idInKey, privateScope } from '../../../kernel/keys';
import { putRecords } from '../../../kernel/put';
import { lookalikeFinder } from '../../../model/entity/lookalike-names';
import { findKey, isHidden, keyOf, spareName } from '../../../model/memory/names';
import { isPlaceholder } from '../../../model/memory/placeholders';
import { findEntity, findMemory } from '../../../model/memory/read';
import type { Database } from '../../../platform/db/database';
import { now } from '../../../platform/runtime';
import type { End, LinkDraft, MemoryDraft, Place } from '../draft';
import { quoted } from '../read/reading';
import { wasUndone, type Change } from './change';
import type { Home, Homes } from './find-home';
import { memoryAt } from './held';
import { noteId, shownTitle, wantedId } from './identity';
import type { ImportLog } from './import-log';
import { planAddition } from './plan-addition';
import { isKnownWikiLink, planLink } from './plan-link';
import { planUpdate } from './plan-update';
import type { Stage, Staged } from './stage';

const PREVIEW_SIZE = 8;
const MAX_TITLE_SHOWN = 120;
const MAX_MISSING_NAMED = 200;

type Counts = Pick<
  ImportReport,
  | 'memories'
  | 'relationships'
  | 'relationships_updated'
  | 'placeholders'
  | 'missing_notes'
  | 'remapped'
  | 'erased'
  | 'preview'
>;

interface Setting {
  homes: Homes;
  pathMark: string | undefined;
  /** Where placeholders go. */
  workspace: string | null;
  isPrivate: boolean;
  /** The person wants back what they deleted permanently. */
  includesErased: boolean;
  /** Absent in a dry run. */
  log: ImportLog | undefined;
}

/** Takes staged drafts into the store, a page at a time. A dry run makes the same plans and drops them. */
export class Importer {
  readonly counts: Counts = {
    memories: { added: 0, updated: 0, unchanged: 0 },
    relationships: { added: 0, unchanged: 0 },
    relationships_updated: 0,
    placeholders: 0,
    missing_notes: { count: 0, names: [] },
    remapped: 0,
    erased: 0,
    preview: [],
  };
  private changes = new Map<string, Change>();
  private readonly db: Database;
  private readonly hasLinks: boolean;
  /** Before the import. */
  private readonly lastLinkRow: number;
  private readonly lookalikeInStore: (name: string) => string | undefined;

  constructor(
    private readonly call: Call,
    private readonly stage: Stage,
    private readonly setting: Setting,
  ) {
    this.db = call.store.db;
    this.hasLinks = stage.count('link') > 0;
    this.lastLinkRow = this.db.value<number | null>('SELECT max(row) FROM relationships') ?? 0;
    this.lookalikeInStore = lookalikeFinder(this.db, setting.workspace);
  }

  takeMemories(page: Staged<MemoryDraft>[]): void {
    this.takePage((edit) => {
      for (const { draft, place } of page) {
        const key = this.takeMemory(draft, place, edit);
        if (this.hasLinks) this.stage.setHome(wantedId(draft), key);
      }
    });
  }

  takeLinks(page: Staged<LinkDraft>[]): void {
    this.takePage((edit) => {
      for (const { draft, place } of page) this.takeLink(draft, place, edit);
    });
  }

  private takePage(plan: (edit: Edit) => void): void {
    const { log } = this.setting;
    this.changes = new Map();
    const edit = this.newEdit();
    plan(edit);
    const changes = [...this.changes.values()];
    if (!log || changes.length === 0) return;
    putRecords(
      this.call.store,
      changes.flatMap(({ records }) => records),
    );
    log.note(changes, edit);
  }

  private readonly newEdit = (): Edit => {
    const { store } = this.call;
    if (this.setting.log) return beginEdit(this.call, { rank: 'import', as: 'import' });
    return {
      call: this.call,
      stamp: '0',
      at: now(store),
      by: { client: 'import', device: store.environment.deviceName },
    };
  };

  private plan(draft: MemoryDraft, home: Home, edit: Edit): Change | undefined {
    const { db } = this;
    const { homes } = this.setting;
    const { source } = homes;
    if (home.kind === 'free') {
      const { scope: chosen } = homes.destinationOf(draft);
      const scope = home.isPrivate ? privateScope(chosen) : chosen;
      return planAddition(draft, { key: home.key, scope, source }, edit, this.newEdit);
    }
    if (home.kind === 'own') return planUpdate(db, draft, home, edit);
    const isRevived = home.kind === 'known' && wasUndone(home.cells.trashed);
    return isRevived ? planUpdate(db, draft, { ...home, kind: 'own', source }, edit) : undefined;
  }

  /** Returns the key of its memory, or null if that was deleted permanently. */
  private takeMemory(draft: MemoryDraft, place: Place, edit: Edit): string | null {
    const { counts, stage } = this;
    const { homes } = this.setting;
    const warn = (cause: string): void => stage.reading.warn(place, cause);
    let home = homes.find(draft);
    // Two notes of one name cannot both fill its placeholder.
    const fillsPlaceholder =
      draft.note !== undefined && home.kind === 'own' && idInKey(home.key) !== wantedId(draft);
    if (fillsPlaceholder && !stage.isFirstSight(home.key))
      home = { kind: 'free', key: homes.birthKey(draft) };
    const wasErased = home.kind === 'free' && home.replaces === 'erased';
    if (wasErased) counts.erased++;
    if (wasErased && !this.setting.includesErased) {
      warn('Its memory was deleted permanently, so it comes back only if you ask for that.');
      counts.memories.unchanged++;
      return null;
    }

    draft.pathMark = this.setting.pathMark;
    const change = this.plan(draft, home, edit);
    const outcome = !change ? 'unchanged' : change.replaced ? 'updated' : 'added';
    counts.memories[outcome]++;
    const title = shorten(shownTitle(draft.text), MAX_TITLE_SHOWN);
    if (home.kind === 'free' && home.replaces === 'moved')
      warn(
        `${quoted(title)} was moved to another scope, and is not updated there. Its new version is added as a memory of its own.`,
      );
    if (
      outcome !== 'added' &&
      home.kind !== 'free' &&
      home.cells.trashed?.[1] &&
      !isHidden(this.db, home.key)
    )
      warn(`${quoted(title)} is in the trash, and stays there.`);
    if (!change || outcome === 'unchanged') return home.key;
    this.changes.set(home.key, change);
    if (counts.preview.length < PREVIEW_SIZE && draft.properties.meta?.placeholder !== true)
      counts.preview.push({ title, change: outcome });
    if (home.kind === 'free' && draft.id === idInKey(home.key) && findKey(this.db, draft.id) !== undefined) {
      counts.remapped++;
      Object.assign(change.records[0]?.cells ?? {}, { 'meta/original_id': [edit.stamp, [draft.id]] });
      warn(
        `The id ${quoted(draft.id)} is taken by another memory, so this one was remapped to ${spareName(home.key)}.`,
      );
    }
    return home.key;
  }

  /** The record that the store has for an end that the source lacks. */
  private findInStore({ by, value }: End, wanted: string): string | undefined {
    const { db } = this;
    const { homes, workspace } = this.setting;
    if (by === 'id' && !isUniversalId(value)) return undefined;
    const entity = (name: string): Memory | undefined => findEntity(db, workspace, name);
    const named =
      by === 'entity'
        ? (entity(value) ?? entity(this.lookalikeInStore(value) ?? value))
        : findMemory(db, value);
    if (named && !named.trashed_at && (workspace === null || (named.workspace ?? workspace) === workspace))
      return keyOf(db, named.id);
    const held = homes.recordsOf(wanted, homes.destinationOf({ facts: { workspace }, properties: {} }));
    return held.find(({ cells }) => !isErased(cells) && !wasUndone(cells.trashed))?.key;
  }

  /** The key of the note that a link names, in the source or else in the store. Undefined if there is none. */
  private resolveNote(end: End): string | null | undefined {
    const { db, stage } = this;
    const wanted = stage.notes.find(end);
    if (wanted !== undefined || end.by === 'address') return wanted && stage.homeOf(wanted);
    const key = db.value<string>(
      `SELECT key FROM memories WHERE title = ? COLLATE NOCASE AND trashed_at IS NULL AND content != ''
       AND (+workspace IS NULL OR +workspace = ?) ORDER BY workspace IS NULL, id`,
      [end.value, this.setting.workspace],
    );
    const missing = this.counts.missing_notes;
    const isMissing =
      key === undefined && mayNameNote(end.value) && stage.isFirstSight(`missing ${linkName(end.value)}`);
    if (isMissing && ++missing.count <= MAX_MISSING_NAMED)
      missing.names.push(shorten(end.value, MAX_TITLE_SHOWN));
    return key;
  }

  /** The key of the memory at a relationship's end: from the source, else from the store, else a placeholder. */
  private resolve(end: End, place: Place, edit: Edit): string | null | undefined {
    const { by, value } = end;
    const { stage } = this;
    const { workspace } = this.setting;
    if (by === 'name' || by === 'address') return this.resolveNote(end);
    if (by === 'note') return stage.homeOf(noteId(value));
    const wanted = by === 'entity' ? entityId(workspace, value) : value;
    let staged = stage.homeOf(wanted);
    if (staged === undefined && by === 'entity' && !findEntity(this.db, workspace, value))
      staged = stage.homeOf(stage.findLookalike(value) ?? wanted);
    if (staged !== undefined) return staged;

    const found = this.findInStore(end, wanted);
    if (found !== undefined) {
      this.stage.setHome(wanted, found);
      // An import that counted a placeholder as added counts it as unchanged the next time.
      const held = memoryAt(this.db, found);
      if (held && isPlaceholder(held)) this.counts.memories.unchanged++;
      return found;
    }
    const draft: MemoryDraft = {
      id: by === 'entity' ? undefined : wanted,
      text: { title: by === 'id' ? `Missing memory ${value}` : value, content: '', summary: null },
      properties: { ...(by === 'entity' && { type: 'entity' }), meta: { placeholder: true } },
      facts: {
        ...(workspace !== null && { workspace }),
        ...(this.setting.isPrivate && { private: true }),
        use_count: 0,
      },
    };
    const before = this.counts.memories.added;
    const placed = this.takeMemory(draft, place, edit);
    this.stage.setHome(wanted, placed);
    if (this.counts.memories.added > before) {
      this.counts.placeholders++;
      this.stage.reading.warn(
        place,
        `It links to ${quoted(value)}, which is missing. A placeholder stands in for it, and is no memory until you write in it.`,
      );
    }
    return placed;
  }

  private takeLink(draft: LinkDraft, place: Place, edit: Edit): void {
    const { counts, stage } = this;
    const from = this.resolve(draft.from, place, edit);
    const to = from && this.resolve(draft.to, place, edit);
    const isToItself = from === to && draft.to.near !== undefined && draft.type === 'links_to';
    if (from === undefined || to === undefined || (from && isToItself)) return;
    if (from === null || to === null)
      return stage.reading.warn(
        place,
        'The relationship was left out, because one of its memories was deleted.',
      );
    const ends = { from_memory_id: from, to_memory_id: to, type: draft.type };
    if (!stage.isFirstSight(JSON.stringify(ends))) return;
    const planned = planLink(this.db, draft, ends, edit);
    const change =
      planned && !isKnownWikiLink(this.db, planned, ends, this.lastLinkRow) ? planned : undefined;
    if (change) this.changes.set(change.key, change);
    if (change?.replaced) counts.relationships_updated++;
    else counts.relationships[change ? 'added' : 'unchanged']++;
  }
}

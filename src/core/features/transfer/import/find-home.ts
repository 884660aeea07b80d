/** Finds the record that a draft belongs to, or the key for a new one. It looks only in the draft's own scope. */
import { posix } from 'node:path';
import { isErased, type Cells } from '../../../kernel/cells';
import { isEdit } from '../../../kernel/clock';
import { derivedId, entityId } from '../../../kernel/ids';
import {
  formatKey,
  idInKey,
  isPrivatePlace,
  makeKey,
  parseKey,
  placeOf,
  privateScope,
  UNKNOWN_PLACE,
  type ScopeId,
} from '../../../kernel/keys';
import { freeGeneration, keysWithId, readCells } from '../../../kernel/read';
import { findKey, isHidden, keyOf, nameOf } from '../../../model/memory/names';
import { isPlaceholder } from '../../../model/memory/placeholders';
import { findEntity, findSameText } from '../../../model/memory/read';
import { aliasesOf, currentScope } from '../../../model/workspace/aliases';
import { scopeIn } from '../../../model/workspace/scope';
import type { Database } from '../../../platform/db/database';
import type { MemoryDraft } from '../draft';
import { everHadText, memoryAt } from './held';
import {
  draftHash,
  hasLocalId,
  isEntity,
  lineagesOf,
  noteId,
  placeholderId,
  shownTitle,
  wantedId,
} from './identity';

const MAX_PLACEHOLDER_NAMES = 10;

export interface HeldRecord {
  key: string;
  cells: Cells;
}

export type Home =
  /** `replaces` says what became of the memory that the source brought before. */
  | { kind: 'free'; key: string; replaces?: 'erased' | 'moved' | undefined; isPrivate?: boolean }
  /** The draft may write to it, as the given source. */
  | ({ kind: 'own'; source: string } & HeldRecord)
  /** It has or had this very text, and is left alone. */
  | ({ kind: 'known' } & HeldRecord);

export interface Origin {
  source: string;
  /** It has what that source first had, but lies elsewhere. So it adds what is missing, and changes nothing. */
  isCopy?: boolean;
  /** Another source, of which it may be a newer version. What was erased of that stays erased. */
  resembled?: string | undefined;
}

export interface Destination {
  /** Where new records are born. */
  scope: ScopeId;
  /** How its memories are listed. */
  current: ScopeId;
  /** Every id that the scope has had. */
  ids: ScopeId[];
  /** Of those ids, the first being that of `scope`. */
  places: string[];
}

/** Format 1 moved a memory by changing this cell, and left no record behind. */
const wasMovedInFormat1 = ({ workspace, moved_in }: Cells): boolean =>
  !!workspace && isEdit(workspace[0]) && !moved_in;

export class Homes {
  private readonly destinations = new Map<string, Destination>();
  private readonly sourceInKeys: string | undefined;
  private readonly resembledInKeys: string | undefined;
  readonly source: string;

  constructor(
    private readonly db: Database,
    private readonly origin: Origin,
    /** The workspace that the person chose, with no alias followed. */
    private readonly sentTo: ScopeId,
  ) {
    this.source = origin.source;
    this.sourceInKeys = parseKey(makeKey('', null, origin.source)).source;
    this.resembledInKeys = parseKey(makeKey('', null, origin.resembled)).source;
  }

  /** A draft that is not said to be private may meet its record on either side. A private one never meets a shared one. */
  destinationOf({ facts, properties }: Pick<MemoryDraft, 'facts' | 'properties'>): Destination {
    const { workspace = null } = facts;
    const placement = { private: facts.private, type: properties.type };
    const name = JSON.stringify([facts.private, scopeIn(workspace, placement)]);
    let destination = this.destinations.get(name);
    if (destination) return destination;
    const chosen = workspace && (this.sentTo ?? workspace);
    const scope = scopeIn(chosen, placement);
    const current = currentScope(this.db, scope);
    const ids = [...new Set([chosen, current, ...(current ? aliasesOf(this.db, current) : [])])];
    const places = [scope, ...(facts.private ? [] : ids), ...ids.map(privateScope)].map(placeOf);
    destination = { scope, current, ids, places };
    this.destinations.set(name, destination);
    return destination;
  }

  /** The records that were born with the id in the scope, and format 1's markers, which may have been. */
  recordsOf(id: string, { places }: Destination): HeldRecord[] {
    return keysWithId(this.db, 'memory', id)
      .map((key) => ({ key, cells: readCells(this.db, 'memory', key) ?? {} }))
      .filter(({ key, cells }) => {
        const { place } = parseKey(key);
        if (places.includes(place)) return true;
        if (isErased(cells)) return place === UNKNOWN_PLACE;
        return wasMovedInFormat1(cells) && lineagesOf(cells).has(this.source);
      });
  }

  /** The records that may be the draft's. */
  candidatesFor(draft: MemoryDraft): HeldRecord[] {
    const destination = this.destinationOf(draft);
    if (draft.key !== undefined) {
      const { id, source, generation } = parseKey(this.birthKey(draft));
      return this.recordsOf(id, destination).filter(({ key }) => {
        const held = parseKey(key);
        return held.source === this.sourceInKeys || (held.source === source && held.generation >= generation);
      });
    }
    const wanted = destination.ids.map((scope) => wantedId(draft, scope));
    // Format 1 knew every note by its path.
    if (draft.hasAppId && draft.note !== undefined) wanted.push(noteId(draft.note));
    return [...new Set(wanted)].flatMap((id) => {
      // Format 1 gave a draft whose id was taken another one.
      if (keysWithId(this.db, 'memory', id).length === 0) return [];
      return [derivedId('remapped', this.source, id), id].flatMap((each) =>
        this.recordsOf(each, destination),
      );
    });
  }

  find(draft: MemoryDraft): Home {
    const home = this.findForSource(draft);
    const isOriginal =
      this.origin.isCopy && home.kind === 'own' && lineagesOf(home.cells).get(this.source)?.hash;
    return isOriginal ? { kind: 'known', key: home.key, cells: home.cells } : home;
  }

  private findForSource(draft: MemoryDraft): Home {
    const { db, source } = this;
    if (draft.id === undefined && draft.note === undefined && isEntity(draft)) return this.entityHome(draft);
    const key = this.birthKey(draft);
    const held = this.candidatesFor(draft);
    if (held.length === 0) return this.standIn(draft) ?? { kind: 'free', key };

    const live = held.filter(({ cells }) => !isErased(cells));
    const brought = live.filter(({ cells }) => lineagesOf(cells).has(source));
    const own = brought.find((record) => !this.hasMoved(record, draft));
    if (own) return { kind: 'own', ...own, source };
    if (brought.length) return this.afterMove(draft, brought, key);
    const home = live.map((record) => this.claim(draft, record)).find(Boolean) ?? this.standIn(draft);
    if (home) return home;

    const parts = parseKey(key);
    const isTaken = live.some((record) => parseKey(record.key).source === parts.source);
    const free = isTaken ? formatKey({ ...parts, source: this.sourceInKeys, generation: 0 }) : key;
    const wasErased = held.some((record) => isErased(record.cells) && this.couldHaveBeen(record.key, free));
    return {
      kind: 'free',
      key: freeGeneration(db, 'memory', free),
      ...(wasErased && { replaces: 'erased' }),
    };
  }

  /** The same on every device, whatever it holds. */
  birthKey(draft: MemoryDraft): string {
    const { places } = this.destinationOf(draft);
    const id = wantedId(draft);
    const place = places[0] as string;
    if (draft.key === undefined)
      return formatKey({ id, place, source: hasLocalId(draft) ? this.sourceInKeys : undefined });
    const exported = parseKey(draft.key);
    if (exported.place === place) return draft.key;
    return formatKey({ id, place, source: exported.id === id ? exported.source : undefined });
  }

  /** Whether a marker may stand for the key. One of format 1 names no source, but its device may know that. */
  private couldHaveBeen(marker: string, key: string): boolean {
    const { id, source } = parseKey(marker);
    if (source !== undefined)
      return [this.sourceInKeys, this.resembledInKeys, parseKey(key).source].includes(source);
    const claimant = this.db.value<string>('SELECT source FROM import_claims WHERE memory_id = ?', [id]);
    return (
      !claimant ||
      [this.source, this.origin.resembled].includes(claimant) ||
      parseKey(key).source !== this.sourceInKeys
    );
  }

  private hasMoved({ key, cells }: HeldRecord, draft: MemoryDraft): boolean {
    if (!this.destinationOf(draft).places.includes(parseKey(key).place)) return true;
    return !!cells.trashed?.[1] && isHidden(this.db, key);
  }

  /** An import does not follow a move, so what is new in the draft becomes a memory of its own. */
  private afterMove(draft: MemoryDraft, left: readonly HeldRecord[], key: string): Home {
    const hash = draftHash(draft);
    const same = left.find(({ cells }) => lineagesOf(cells).get(this.source)?.hash === hash);
    if (same) return { kind: 'known', ...same };
    // The newer draft holds much of what the person made private.
    const { db } = this;
    const isPrivate = left.some((record) =>
      isPrivatePlace(parseKey(findKey(db, nameOf(db, record.key)) ?? record.key).place),
    );
    const place = isPrivate ? placeOf(privateScope(this.destinationOf(draft).scope)) : parseKey(key).place;
    return {
      kind: 'free',
      key: freeGeneration(db, 'memory', formatKey({ ...parseKey(key), place })),
      replaces: 'moved',
      isPrivate,
    };
  }

  /** For a record with the draft's id that its source did not bring. Undefined if it is something else. */
  private claim(draft: MemoryDraft, record: HeldRecord): Home | undefined {
    const memory = memoryAt(this.db, record.key);
    const [earlierSource] = lineagesOf(record.cells).keys();
    const isUniversal = !hasLocalId(draft);
    const isSameRecord = draft.hasAppId
      ? idInKey(record.key) === draft.id
      : memory?.created_at === draft.facts.created_at;
    if (earlierSource && isUniversal && memory && isSameRecord)
      return { kind: 'own', ...record, source: earlierSource };
    if (everHadText(this.db, record.key, draft)) return { kind: 'known', ...record };
    const isSameEntity = isEntity(draft) && memory?.type === 'entity' && memory.title === draft.text.title;
    return isSameEntity || (memory && isPlaceholder(memory) && isUniversal)
      ? { kind: 'own', ...record, source: this.source }
      : undefined;
  }

  /** The placeholder that an earlier link to a note left, or for a draft without an id, a memory with its text. */
  private standIn(draft: MemoryDraft): Home | undefined {
    const { db, source } = this;
    const { text, note } = draft;
    const names =
      note === undefined
        ? []
        : [note, posix.basename(note), ...(draft.names ?? []).slice(0, MAX_PLACEHOLDER_NAMES)];
    const destination = this.destinationOf(draft);
    const ids = names.flatMap((name) => destination.ids.map((scope) => placeholderId(scope, name)));
    const records = [...new Set(ids)].flatMap((id) => this.recordsOf(id, destination));
    const filled = records.filter(({ cells }) => lineagesOf(cells).get(source)?.wanted === wantedId(draft));
    const own =
      filled.find((record) => !this.hasMoved(record, draft)) ??
      records.find((record) => {
        const memory = memoryAt(db, record.key);
        return memory && isPlaceholder(memory) && !this.hasMoved(record, draft);
      });
    if (own) return { kind: 'own', ...own, source };
    if (filled.length) return this.afterMove(draft, filled, this.birthKey(draft));
    if (draft.id !== undefined || (note !== undefined && !text.content.trim())) return undefined;
    const same = findSameText(db, destination.current, shownTitle(text), text.content);
    return same && { kind: 'known', ...this.recordShownAs(same.id) };
  }

  /** An entity is one memory for each name, whoever speaks of it. One that was renamed has given its name up. */
  private entityHome(draft: MemoryDraft): Home {
    const { db, source } = this;
    const destination = this.destinationOf(draft);
    const name = shownTitle(draft.text);
    const moved: HeldRecord[] = [];
    let erased: string | undefined;
    let trashed: HeldRecord | undefined;
    for (let generation = 0; ; generation++) {
      const id = entityId(draft.facts.workspace ?? null, name, generation);
      const key = formatKey({ id, place: destination.places[0] as string });
      const held = destination.ids.flatMap((scope) =>
        this.recordsOf(entityId(scope, name, generation), destination),
      );
      for (const record of held) {
        const isBrought = lineagesOf(record.cells).has(source);
        if (isErased(record.cells)) erased ??= key;
        else if (this.hasMoved(record, draft)) moved.push(record);
        else if (isBrought) return { kind: 'own', ...record, source };
        else if (memoryAt(db, record.key)?.title === name) trashed = record;
        else if (everHadText(db, record.key, draft)) return { kind: 'known', ...record };
      }
      if (held.length) continue;

      const named = findEntity(db, scopeIn(destination.current, draft.facts), name);
      const record = named ? this.recordShownAs(named.id) : trashed;
      const home: Home = moved.length ? this.afterMove(draft, moved, key) : { kind: 'free', key };
      if (record && home.kind === 'free' && (!erased || lineagesOf(record.cells).has(source)))
        return { kind: 'own', ...record, source };
      return erased && home.kind === 'free'
        ? { kind: 'free', key: freeGeneration(db, 'memory', erased), replaces: 'erased' }
        : home;
    }
  }

  private recordShownAs(id: string): HeldRecord {
    const key = keyOf(this.db, id);
    return { key, cells: readCells(this.db, 'memory', key) ?? {} };
  }
}

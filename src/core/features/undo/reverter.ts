/**
 * Brings records to an earlier state by new edits, and reports what that changes. Undo, redo, rewind and
 * restore each work out the state. Words are written only to the record that they came from, so none
 * reaches another scope: a move is taken back by bringing back one record and retiring the other.
 */
import { isDeepStrictEqual } from 'node:util';
import type { MemoryChange, Reversal } from '../../../shared/operations/undo';
import { titleOf } from '../../../shared/title';
import { hasAnythingToUndo } from '../../../shared/undo-words';
import type { Call } from '../../kernel/call';
import type { Cell, Cells, StoredRecord } from '../../kernel/cells';
import { beginEdit, stampedOver, type Edit } from '../../kernel/edit';
import { putRecords } from '../../kernel/put';
import { readCells, readRecord } from '../../kernel/read';
import { retirement } from '../../model/memory/move';
import { findKey, nameOf } from '../../model/memory/names';
import { publicIdOfLink } from '../../model/relationship/projection';
import { sealRevisions } from '../../model/text/open-revisions';
import { loadRevisionGraph, revisionRecord } from '../../model/text/revisions';
import { cellsToWrite, fieldsOf } from './cell-differences';
import { isEntity, memoryState, type MemoryState } from './memory-state';

const MAX_LISTED_CHANGES = 200;
const MAX_EXCERPT_LENGTH = 2_000;
const EXCERPT_LEAD_LENGTH = 200;
const UNSAVED = { stamp: '~', at: '', by: { client: '', device: '' } };

export const isLinked = ({ unlinked }: Cells): boolean => unlinked?.[1] !== true;

function excerpts(before: string, after: string): MemoryChange['text'] {
  if (before === after) return null;
  let differsAt = 0;
  while (before[differsAt] === after[differsAt]) differsAt++;
  const start = Math.max(0, differsAt - EXCERPT_LEAD_LENGTH);
  const cut = (text: string): string =>
    (start ? '…' : '') +
    text.slice(start, start + MAX_EXCERPT_LENGTH) +
    (text.length > start + MAX_EXCERPT_LENGTH ? '…' : '');
  return { before: cut(before), after: cut(after) };
}

export const emptyReversal = (dryRun: boolean): Reversal => ({
  dry_run: dryRun,
  memories: { added: 0, reverted: 0, trashed: 0, untrashed: 0, kept: 0 },
  relationships: { linked: 0, unlinked: 0, reverted: 0, kept: 0 },
  others: { reverted: 0, kept: 0 },
  passages: 0,
  workspaces: 0,
  changes: [],
  undo: null,
});

interface Transition {
  held: MemoryState;
  wanted: MemoryState;
}

const hasSameConflicts = ({ held, wanted }: Transition): boolean =>
  isDeepStrictEqual(new Set(held.conflicting), new Set(wanted.conflicting));

export interface RevertOptions {
  /** The name under which history shows the edits. By default the caller's. */
  as?: 'restore' | 'rewind' | undefined;
  dryRun?: boolean;
}

export class Reverter {
  readonly report: Reversal;
  readonly dryRun: boolean;
  /** The edit of the batch under way. */
  edit: Edit;
  private startedAt: string | undefined;
  /** The links that were linked or unlinked here. */
  private readonly toggledLinks = new Set<string>();

  constructor(
    private readonly call: Call,
    private readonly options: RevertOptions = {},
  ) {
    this.dryRun = options.dryRun ?? false;
    this.edit = { ...UNSAVED, call };
    this.report = emptyReversal(this.dryRun);
  }

  /** Makes `work` fit for `inBatches`: each page is an edit of its own. */
  eachOf<Item>(work: (item: Item) => void): (page: Item[]) => void {
    return (page) => {
      if (!this.dryRun) this.nextEdit();
      page.forEach(work);
    };
  }

  /** Call inside a write transaction. */
  nextEdit(): Edit {
    this.edit = beginEdit(this.call, { as: this.options.as });
    this.startedAt ??= this.edit.at;
    return this.edit;
  }

  finish(): Reversal {
    const { report, startedAt: since, edit } = this;
    if (!hasAnythingToUndo(report) || !since) return report;
    return {
      ...report,
      undo: { client: edit.by.client, role: this.call.caller.kind, since, until: edit.at },
    };
  }

  note(change: MemoryChange): void {
    this.report.memories[change.action]++;
    if (this.report.changes.length < MAX_LISTED_CHANGES) this.report.changes.push(change);
  }

  /** For any kind but memories and their revisions. False if the record is absent, or as wanted already. */
  revertRecord({ kind, id, cells: wanted }: StoredRecord): boolean {
    const { store } = this.call;
    const held = readRecord(store, kind, id)?.cells;
    const cells = held ? cellsToWrite(store.kinds, kind, { held, wanted }, this.edit.stamp) : {};
    if (!held || Object.keys(cells).length === 0) return false;
    if (kind === 'workspace') this.report.workspaces++;
    else if (kind !== 'relationship') this.report.others.reverted++;
    else if (isLinked(held) !== isLinked(wanted)) {
      this.report.relationships[isLinked(wanted) ? 'linked' : 'unlinked']++;
      this.toggledLinks.add(id);
    } else if (isLinked(held)) this.report.relationships.reverted++;
    else return false;
    if (kind === 'relationship') cells.updated = [this.edit.stamp, { at: this.edit.at, by: this.edit.by }];
    if (!this.dryRun) putRecords(store, [{ kind, id, cells }], this.edit);
    return true;
  }

  /** For a link whose record is as wanted, while the copy that a move has made of it shows otherwise. */
  revertMovedLink({ kind, id, cells }: StoredRecord, isRevertedItself: (key: string) => boolean): void {
    const { db } = this.call.store;
    const shown = db.get<{ key: string; unlinked: number }>(
      'SELECT key, unlinked FROM relationships WHERE id = ? AND key != ?',
      [publicIdOfLink(db, cells) ?? '', id],
    );
    if (!shown || !shown.unlinked === isLinked(cells) || isRevertedItself(shown.key)) return;
    const held = readCells(db, kind, shown.key);
    if (held)
      this.revertRecord({ kind, id: shown.key, cells: { ...held, unlinked: ['', !isLinked(cells)] } });
  }

  /**
   * Takes the records of one memory together: to take back a move, give the old one as it was and the new one
   * as `retired`. Revert its links first. Returns the keys of the records that change.
   */
  revertMemory(states: readonly MemoryState[]): string[] {
    const transitions = states.flatMap((wanted): Transition[] => {
      const held = memoryState(this.call.store.db, wanted.key);
      if (!held) return [];
      const differs = held.standing !== wanted.standing || this.changedFields({ held, wanted }).length > 0;
      return differs ? [{ held, wanted }] : [];
    });
    const leaving = transitions.find(
      ({ held, wanted }) => held.standing !== 'retired' && wanted.standing === 'retired',
    );
    const returning = transitions.find(
      ({ held, wanted }) => held.standing === 'retired' && wanted.standing !== 'retired',
    );
    const move = leaving && returning && { held: leaving.held, wanted: returning.wanted };
    if (move) this.noteTransition(move);
    for (const each of transitions)
      if (!move || (each !== leaving && each !== returning)) this.noteTransition(each);

    if (this.dryRun || transitions.length === 0) return transitions.map(({ held }) => held.key);
    if (move) this.keepingLinksAndPlace(move, () => this.write(transitions));
    else this.write(transitions);
    return transitions.map(({ held }) => held.key);
  }

  private fieldCells({ held, wanted }: Transition): Record<string, Cell> {
    const cells = { held: held.cells, wanted: wanted.cells };
    const {
      trashed: _trashed,
      moved: _moved,
      ...fields
    } = cellsToWrite(this.call.store.kinds, 'memory', cells, this.edit.stamp);
    return fields;
  }

  private changedFields(transition: Transition): string[] {
    const { held, wanted } = transition;
    const isRetitled = titleOf(held.text) !== titleOf(wanted.text) || held.text.title !== wanted.text.title;
    return [
      ...(isRetitled ? ['title'] : []),
      ...(['content', 'summary'] as const).filter((name) => held.text[name] !== wanted.text[name]),
      ...fieldsOf(Object.keys(this.fieldCells(transition))),
      ...(hasSameConflicts(transition) ? [] : ['conflict']),
      ...(held.key === wanted.key ? [] : ['workspace']),
    ];
  }

  private noteTransition(transition: Transition): void {
    const { held, wanted } = transition;
    // Nobody sees it, before or after.
    if (held.standing === 'retired' && wanted.standing === 'retired') return;
    let action: MemoryChange['action'] = 'reverted';
    if (held.standing === 'retired') action = 'added';
    else if (held.standing !== wanted.standing) action = wanted.standing === 'live' ? 'untrashed' : 'trashed';
    this.note({
      memory_id: nameOf(this.call.store.db, held.key),
      title: titleOf(held.text),
      action,
      fields: this.changedFields(transition),
      text: excerpts(held.text.content, wanted.text.content),
    });
  }

  /** One step for the words and one for the trash, since a new revision takes a memory out of that. */
  private write(transitions: readonly Transition[]): void {
    const { store } = this.call;
    const isLeaving = ({ wanted }: Transition): number => Number(wanted.standing === 'retired');
    const returning = transitions.find(({ held }) => held.standing === 'retired')?.wanted.key;
    // What leaves goes first, so that what comes back finds the memory's id free.
    for (const transition of transitions.toSorted((a, b) => isLeaving(b) - isLeaving(a))) {
      sealRevisions(store.db, [transition.held.key]);
      putRecords(store, this.wordRecords(transition), this.edit);
      putRecords(store, this.standingRecords(transition, returning), this.edit);
    }
  }

  private memoryRecord(key: string, cells: Cells): StoredRecord {
    const { stamp, at, by } = this.edit;
    return { kind: 'memory', id: key, cells: { ...cells, updated: [stamp, { at, by }] } };
  }

  private wordRecords(transition: Transition): StoredRecord[] {
    const { key, cells, text, conflicting } = transition.wanted;
    if (this.changedFields(transition).length === 0) return [];
    const record = this.memoryRecord(key, this.fieldCells(transition));
    if (isDeepStrictEqual(transition.held.text, text) && hasSameConflicts(transition)) return [record];
    const graph = loadRevisionGraph(this.call.store.db, key);
    const { parents, clashes } = graph.toBuildOn(isEntity(cells), conflicting);
    return [record, revisionRecord(key, text, parents, stampedOver(this.edit, graph.heads()), clashes)];
  }

  private standingRecords(transition: Transition, successor: string | undefined): StoredRecord[] {
    const { key, standing, cells } = transition.wanted;
    const { store } = this.call;
    const { stamp, at } = this.edit;
    const held = memoryState(store.db, key);
    // A new text has brought it into sight already, but only the mark says that the move is called off.
    const isReturning = transition.held.standing === 'retired' && standing !== 'retired';
    if (!held || (held.standing === standing && !isReturning)) return [];
    if (standing === 'retired') return [retirement(store, key, this.edit, successor)];
    const heads = loadRevisionGraph(store.db, key).heads();
    const mark = standing === 'trashed' ? { at, heads: heads.map(({ id }) => id) } : null;
    const endsMove = !!held.cells.moved?.[1] && (isReturning || !cells.moved?.[1]);
    return [this.memoryRecord(key, { trashed: [stamp, mark], ...(endsMove && { moved: [stamp, null] }) })];
  }

  /** Which links a memory has, and where it lies in the graph, are no words, so they follow it to the other record. */
  private keepingLinksAndPlace({ held, wanted }: Transition, swap: () => void): void {
    const { store } = this.call;
    const { db } = store;
    const id = nameOf(db, held.key);
    const readLinks = (): { id: string; key: string; unlinked: number }[] =>
      db.all(
        "SELECT id, key, unlinked FROM relationships WHERE (from_memory_id = ?1 OR to_memory_id = ?1) AND key NOT IN (id, '')",
        [id],
      );
    const before = new Map(readLinks().map((link) => [link.id, link.unlinked]));
    swap();
    if (findKey(db, id) !== wanted.key) return;
    const links = readLinks()
      .filter(({ key }) => !this.toggledLinks.has(key))
      .filter((link) => link.unlinked !== (before.get(link.id) ?? link.unlinked))
      .map(({ key, unlinked }): StoredRecord => ({
        kind: 'relationship',
        id: key,
        cells: { unlinked: [this.edit.stamp, !unlinked] },
      }));
    putRecords(store, links, this.edit);
    const position = readCells(db, 'position', held.key);
    if (position) putRecords(store, [{ kind: 'position', id: wanted.key, cells: position }]);
  }
}

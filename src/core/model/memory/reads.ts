/**
 * An AI client does not say what its edit started from, so Loci keeps what each session last read of a memory.
 * Reads are written behind the answer, and those that wait count as well.
 */
import { DAY_MS } from '../../../shared/time';
import type { Call, Caller } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { deferWrite, flushWrites } from '../../platform/deferred-writes';
import { defineService } from '../../platform/services';
import { sealRevisions } from '../text/open-revisions';
import type { MemoryProperties } from './fields';
import { findKey } from './names';

const KEPT_MS = 30 * DAY_MS;
/** In a shared session, a read outlasts a later one for this long, since that may be another client's. */
const SHARED_KEPT_MS = DAY_MS / 24;
const MAX_SHARED_READS = 50;

export interface Read {
  revision: string;
  atMs: number;
  /** Those that it was shown. */
  fields: Partial<MemoryProperties>;
  /** What it has appended since, to a text that others had changed. */
  appended?: string | undefined;
  /** In a shared session each read is kept apart, under the id of its call, until a write takes its place. */
  ticket?: string | undefined;
}

interface Unsaved {
  caller: Caller;
  id: string;
  read: Read;
  /** A part of a text says less than the whole that was read before it. */
  replaces: boolean;
}

const unsavedOf = defineService(() => ({ reads: new Map<string, Unsaved>(), prunedAtMs: -Infinity }));

const slotOf = ({ session }: Caller, id: string, ticket = ''): string => `${session}\n${id}\n${ticket}`;

export const keepsReads = ({ kind, readOnly }: Caller): boolean => kind === 'client' && !readOnly;

/** `unsaved` is passed, since the store may have disposed of it by the time that its last writes are made. */
function saveReads(store: Store, unsaved: ReturnType<typeof unsavedOf>): void {
  const { db } = store;
  const all = [...unsaved.reads.values()];
  unsaved.reads.clear();
  for (const replacing of [true, false]) {
    const rows = all
      .filter(({ replaces }) => replaces === replacing)
      .map(({ caller: { session, client, sharesSession }, id, read }) => [
        id,
        read.ticket ? `${session} ${read.ticket}` : session,
        // No other session falls back on a shared one's reads.
        sharesSession ? session : client,
        read.atMs,
        JSON.stringify(read),
      ]);
    if (rows.length === 0) continue;
    db.run(
      `INSERT OR ${replacing ? 'REPLACE' : 'IGNORE'} INTO reads
       SELECT row, value ->> 1, value ->> 2, value ->> 3, value ->> 4
       FROM json_each(?) CROSS JOIN memories ON memories.id = value ->> 0`,
      [JSON.stringify(rows)],
    );
  }
  for (const { caller, id, read } of all.filter((each) => each.read.ticket))
    db.run(
      'DELETE FROM reads WHERE row = (SELECT row FROM memories WHERE id = ?) AND client = ? AND at_ms < ?',
      [id, caller.session, read.atMs - SHARED_KEPT_MS],
    );
  if (store.nowMs() - unsaved.prunedAtMs < DAY_MS) return;
  unsaved.prunedAtMs = store.nowMs();
  db.run('DELETE FROM reads WHERE at_ms < ?', [store.nowMs() - KEPT_MS]);
}

export function noteReads(
  { store, caller, id: callId }: Call,
  given: readonly (Omit<Read, 'atMs'> & { id: string; isWhole: boolean })[],
): void {
  if (given.length === 0 || !keepsReads(caller)) return;
  const { db } = store;
  const unsaved = unsavedOf(store);
  const { reads } = unsaved;
  // An autosave that someone has read can no longer be replaced.
  if (db.value('SELECT 1 FROM open_revisions')) {
    const seal = (): void =>
      sealRevisions(
        db,
        given.flatMap(({ id }) => findKey(db, id) ?? []),
      );
    if (db.inTransaction) seal();
    else deferWrite(store, seal);
    flushWrites(store, store.patienceMs);
  }
  const atMs = store.nowMs();
  for (const { id, isWhole, revision, fields, appended, ticket: held } of given) {
    const ticket = caller.sharesSession && isWhole ? (held ?? callId) : undefined;
    const slot = slotOf(caller, id, ticket);
    if (isWhole || !reads.has(slot))
      reads.set(slot, { caller, id, read: { revision, atMs, fields, appended, ticket }, replaces: isWhole });
  }
  deferWrite(store, () => saveReads(store, unsaved));
}

/** What the clients behind a shared session have read, the latest first. Parts count only where none read the whole. */
export function sharedReads({ store, caller }: Call, id: string): Read[] {
  const saved = store.db
    .column<string>(
      'SELECT read FROM reads WHERE row = (SELECT row FROM memories WHERE id = ?) AND client = ? ORDER BY at_ms',
      [id, caller.session],
    )
    .map((json) => JSON.parse(json) as Read);
  const unsaved = [...unsavedOf(store).reads].flatMap(([slot, { read }]) =>
    slot.startsWith(slotOf(caller, id)) ? read : [],
  );
  const all = [...saved, ...unsaved];
  const whole = [...new Map(all.filter(({ ticket }) => ticket).map((read) => [read.ticket, read])).values()];
  if (whole.length === 0) return all.slice(0, 1);
  whole.reverse().sort((a, b) => b.atMs - a.atMs);
  const sinceMs = (whole[0] as Read).atMs - SHARED_KEPT_MS;
  return whole.filter(({ atMs }) => atMs >= sinceMs).slice(0, MAX_SHARED_READS);
}

/** A session that has read nothing of it goes by its client's latest read: a hook's, or one from before a restart. */
export function lastRead({ store, caller }: Call, id: string): (Read & { isOwn: boolean }) | undefined {
  if (!keepsReads(caller)) return undefined;
  const unsaved = unsavedOf(store).reads.get(slotOf(caller, id));
  const saved = unsaved?.replaces
    ? undefined
    : store.db.get<{ read: string; isOwn: number }>(
        `SELECT read, session = ?2 AS isOwn FROM reads
         WHERE row = (SELECT row FROM memories WHERE id = ?1) AND (session = ?2 OR client = ?3)
         ORDER BY isOwn DESC, at_ms DESC LIMIT 1`,
        [id, caller.session, caller.client],
      );
  if (unsaved && !saved?.isOwn) return { ...unsaved.read, isOwn: true };
  return saved && { ...(JSON.parse(saved.read) as Read), isOwn: saved.isOwn === 1 };
}

export function forgetRead({ store, caller }: Call, id: string): void {
  const { reads } = unsavedOf(store);
  for (const slot of reads.keys()) if (slot.startsWith(slotOf(caller, id))) reads.delete(slot);
  store.db.run(
    'DELETE FROM reads WHERE row = (SELECT row FROM memories WHERE id = ?) AND ? IN (session, client)',
    [id, caller.session],
  );
}

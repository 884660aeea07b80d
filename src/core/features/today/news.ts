/**
 * News is a memory whose latest change is a client's or a colleague's. What was seen is noted for each memory,
 * and not as one time, since a sync can bring a change long after it was made.
 */
import type { MemoryCard } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { MAX_COUNTED_NEWS, type News, type NewsSource } from '../../../shared/operations/today';
import { DAY_MS, localDay, startOfDay } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import type { ChangesetRow } from '../../kernel/changesets';
import { readPeople } from '../../kernel/people';
import { lastChange, readCells } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { namesOf } from '../../model/memory/names';
import { cardsOf } from '../../model/memory/read';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { now } from '../../platform/runtime';
import { defineService } from '../../platform/services';
import { countConflicts } from '../conflicts/conflict-count';
import { isRule } from '../recall/topics';

const MAX_AGE_DAYS = 90;
/** The first look at a store that was there already goes back only so far. */
const FIRST_LOOK_DAYS = 14;
const MAX_CHANGES_FOLLOWED = 1_000;
const SINCE_KEY = 'today/since';

/** Taking back "Keep all" leaves those that were kept one by one. */
const KEPT = { alone: 1, withAll: 2 };

const WITH_SEEN = 'memories LEFT JOIN seen_news AS seen USING (row)';
const IS_UNSEEN = 'seen.updated_at IS NOT memories.updated_at';

const IS_FIRST = `seen.row IS NULL OR (seen.is_first AND NOT (${IS_UNSEEN}))`;

function newsSince({ db, nowMs }: Store): string {
  const daysAgo = (days: number): string => new Date(nowMs() - days * DAY_MS).toISOString();
  const first = readLocalState<string>(db, SINCE_KEY) ?? daysAgo(FIRST_LOOK_DAYS);
  return first > daysAgo(MAX_AGE_DAYS) ? first : daysAgo(MAX_AGE_DAYS);
}

/** `colleagueOf` and the role, as a condition on the author of a memory's first or latest change. */
function madeBy(db: Database, change: 'created' | 'updated', source?: NewsSource): Clause {
  const { here, elsewhere, byDevice } = readPeople(db);
  const author =
    change === 'created'
      ? "fields -> '$.created_by'"
      : "coalesce(fields -> '$.updated_by', fields -> '$.created_by')";
  const own = oneOf(`${author} ->> 'author'`, [...here, ...elsewhere]);
  const known = oneOf(
    `${author} ->> 'device'`,
    byDevice.map(([device]) => device),
  );
  const isColleague = `iif(${author} ->> 'author' IS NULL, ${known.sql}, NOT ${own.sql})`;
  const isClient = `${author} ->> 'role' IS 'client'`;
  const sql = {
    clients: `${isClient} AND NOT ${isColleague}`,
    colleagues: isColleague,
    any: `${isClient} OR ${isColleague}`,
  };
  return clause(sql[source ?? 'any'], ...known.params, ...own.params);
}

/** What was seen stays for the rest of that day, so that a glance or a reload loses nothing. */
function isNews(store: Store, source: NewsSource | undefined, which: 'unseen' | 'listed' | 'any'): Clause {
  const today = startOfDay(localDay(store.nowMs()));
  return allOf(
    clause('memories.updated_at >= ?', newsSince(store)),
    which === 'unseen' && clause(IS_UNSEEN),
    which === 'listed' && clause(`${IS_UNSEEN} OR (NOT seen.kept AND seen.seen_at >= ?)`, today),
    madeBy(store.db, 'updated', source),
  );
}

/** A badge asks after every commit, so it looks again only at what it counted and what has changed since. */
const lastCount = defineService(() => ({ change: -Infinity, people: '', ids: [] as string[] }));

export function countNews({ store }: Call): Output<'count_news'> {
  const { db } = store;
  const last = lastCount(store);
  function unseenAmong(ids?: string[]): string[] {
    const { sql, params } = allOf(ids && oneOf('id', ids), isNews(store, undefined, 'unseen'));
    return db.column(`SELECT id FROM ${WITH_SEEN} WHERE ${sql} LIMIT ?`, [...params, MAX_COUNTED_NEWS + 1]);
  }
  function changedIds(): Iterable<string> {
    const keys = db.column<string>("SELECT id FROM records WHERE change > ? AND +kind = 'memory'", [
      last.change,
    ]);
    return namesOf(db, keys).values();
  }
  return db.read(() => {
    const [change, people] = [lastChange(db), JSON.stringify(readPeople(db))];
    const isKnown =
      people === last.people &&
      change - last.change <= MAX_CHANGES_FOLLOWED &&
      last.ids.length <= MAX_COUNTED_NEWS;
    const ids = unseenAmong(isKnown ? [...last.ids, ...changedIds()] : undefined);
    Object.assign(last, { change, people, ids });
    return { unseen: ids.length, conflicts: countConflicts(db) };
  });
}

interface Row {
  id: string;
  key: string;
  updated_at: string;
  is_unseen: number;
  is_added: number;
}

/** By memory, the call that made its latest change. A call of several edits has the first one's time and the last one's stamp. */
function changesetsOf(db: Database, rows: readonly Row[]): Map<string, News['changeset']> {
  const latest = rows.map((row) => ({ ...row, stamp: readCells(db, 'memory', row.key)?.updated?.[0] ?? '' }));
  const times = oneOf(
    'at',
    latest.map(({ updated_at }) => updated_at),
  );
  const stamps = oneOf(
    'stamp',
    latest.map(({ stamp }) => stamp),
  );
  const found = db.all<ChangesetRow>(
    `SELECT * FROM changesets WHERE ${times.sql} OR ${stamps.sql} ORDER BY row DESC`,
    [...times.params, ...stamps.params],
  );
  const changed = (changeset: number, key: string, what: 'it' | 'others'): boolean =>
    !!db.value(
      `SELECT 1 FROM changes WHERE changeset = ?1 AND kind IN ('memory', 'revision')
         AND (id = ?2 OR instr(id, ?2 || '@') = 1) = ?3`,
      [changeset, key, Number(what === 'it')],
    );
  return new Map(
    latest.flatMap(({ id, key, updated_at, stamp }) => {
      const changeset = found.find(
        (each) => (each.stamp === stamp || each.at === updated_at) && changed(each.row, key, 'it'),
      );
      return changeset
        ? [[id, { id: changeset.id, changed_others: changed(changeset.row, key, 'others') }] as const]
        : [];
    }),
  );
}

export function listNews({ store }: Call, { by, limit }: ParsedInput<'list_news'>): Output<'list_news'> {
  const { db } = store;
  return db.read(() => {
    const where = isNews(store, by, 'listed');
    const isAdded = allOf(
      clause(IS_FIRST),
      clause('created_at >= ?', newsSince(store)),
      madeBy(db, 'created', by),
    );
    // Rules first, since they bind every conversation from now on.
    const rows = db.all<Row>(
      `SELECT id, key, memories.updated_at, ${IS_UNSEEN} AS is_unseen, ${isAdded.sql} AS is_added
       FROM ${WITH_SEEN} WHERE ${where.sql}
       ORDER BY type NOT IN ('directive', 'preference'), memories.updated_at DESC, row DESC LIMIT ?`,
      [...isAdded.params, ...where.params, limit],
    );
    const cards = cardsOf(
      db,
      rows.map(({ id }) => id),
    );
    const changesets = changesetsOf(db, rows);
    const news = rows.map(({ id, is_unseen, is_added }, at): News => {
      const card = cards[at] as MemoryCard;
      const change = card.trashed_at ? 'trashed' : is_added ? 'added' : 'changed';
      return {
        ...card,
        change,
        is_rule: isRule({ ...card, content: card.snippet }),
        seen: !is_unseen,
        changeset: changesets.get(id) ?? null,
      };
    });
    const all = db.get<{ total: number; latest_at: string | null }>(
      `SELECT count(*) AS total, max(memories.updated_at) AS latest_at FROM ${WITH_SEEN} WHERE ${where.sql}`,
      where.params,
    );
    return { news, total: all?.total ?? 0, latest_at: all?.latest_at ?? null };
  });
}

export function markNews(
  { store }: Call,
  { memories, all, as }: ParsedInput<'mark_news'>,
): Output<'mark_news'> {
  const { db } = store;
  const named = clause(
    "(id, memories.updated_at) IN (SELECT value ->> 'id', value ->> 'updated_at' FROM json_each(?))",
    JSON.stringify(memories),
  );
  const today = startOfDay(localDay(store.nowMs()));
  const every =
    all &&
    allOf(
      clause('memories.updated_at <= ?', all.until),
      as === 'open' && clause('seen.kept = ? AND seen.seen_at >= ?', KEPT.withAll, today),
      isNews(store, all.by, as === 'open' ? 'any' : 'listed'),
    );
  const mark = ({ sql, params }: Clause, kept: number): number =>
    db.run(
      `REPLACE INTO seen_news
       SELECT row, memories.updated_at, ?, ?, ${IS_FIRST}
       FROM ${WITH_SEEN} WHERE (${sql}) ${as === 'seen' ? `AND ${IS_UNSEEN}` : ''}`,
      [now(store), as === 'kept' ? kept : 0, ...params],
    ).changes;
  return db.write(() => {
    const since = newsSince(store);
    writeLocalState(db, SINCE_KEY, since);
    db.run('DELETE FROM seen_news WHERE updated_at < ?', [since]);
    return { marked: mark(named, KEPT.alone) + (every ? mark(every, KEPT.withAll) : 0) };
  });
}

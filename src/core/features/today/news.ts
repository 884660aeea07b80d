/**
 * News is a memory whose latest change is a client's or a colleague's. What was seen is noted for each memory,
 * and not as one time, since a sync can bring a change long after it was made.
 */
import type { MemoryCard } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { MAX_COUNTED_NEWS, type News, type NewsSource } from '../../../shared/operations/today';
import { localDay, startOfDay } from '../../../shared/time';
import type { Call } from '../../kernel/call';
import { readPeople } from '../../kernel/people';
import { lastChange } from '../../kernel/read';
import type { Store } from '../../kernel/store';
import { namesOf } from '../../model/memory/names';
import { cardsOf } from '../../model/memory/read';
import type { Database } from '../../platform/db/database';
import { readLocalState, writeLocalState } from '../../platform/db/local-state';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { daysAgo, now } from '../../platform/runtime';
import { defineService } from '../../platform/services';
import { countConflicts } from '../conflicts/conflict-count';
import { isRule } from '../recall/topics';
import { changesetsOf, textEditsOf, type Known } from './since-last-look';

const MAX_AGE_DAYS = 90;
/** The first look at a store that was there already goes back only so far. */
const FIRST_LOOK_DAYS = 14;
const MAX_CHANGES_FOLLOWED = 1_000;
const SINCE_KEY = 'today/since';

/** Taking back "Keep all" leaves those that were kept one by one. */
const KEPT = { alone: 1, withAll: 2 };

const WITH_SEEN = 'memories LEFT JOIN seen_news AS seen USING (row)';
const IS_UNSEEN = 'seen.updated_at IS NOT memories.updated_at';

/** The time of the state that the person was shown before the present one, if any. */
const SHOWN_BEFORE = `iif(${IS_UNSEEN}, seen.updated_at, seen.shown_before)`;

function newsSince(store: Store): string {
  const first = readLocalState<string>(store.db, SINCE_KEY) ?? daysAgo(store, FIRST_LOOK_DAYS);
  return first > daysAgo(store, MAX_AGE_DAYS) ? first : daysAgo(store, MAX_AGE_DAYS);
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
    const change = lastChange(db);
    const people = JSON.stringify(readPeople(db));
    const isKnown =
      people === last.people &&
      change - last.change <= MAX_CHANGES_FOLLOWED &&
      last.ids.length <= MAX_COUNTED_NEWS;
    const ids = unseenAmong(isKnown ? [...last.ids, ...changedIds()] : undefined);
    Object.assign(last, { change, people, ids });
    return { unseen: ids.length, conflicts: countConflicts(db) };
  });
}

interface Row extends Known {
  id: string;
  is_unseen: number;
  is_added: number;
}

export function listNews({ store }: Call, { by, limit }: ParsedInput<'list_news'>): Output<'list_news'> {
  const { db } = store;
  return db.read(() => {
    const where = isNews(store, by, 'listed');
    const since = newsSince(store);
    const isAdded = allOf(
      clause(`${SHOWN_BEFORE} IS NULL`),
      clause('created_at >= ?', since),
      madeBy(db, 'created', by),
    );
    // Rules first, since they bind every conversation from now on.
    const rows = db.all<Row>(
      `SELECT id, key, coalesce(${SHOWN_BEFORE}, ?) AS known_at, ${IS_UNSEEN} AS is_unseen, ${isAdded.sql} AS is_added
       FROM ${WITH_SEEN} WHERE ${where.sql}
       ORDER BY type NOT IN ('directive', 'preference'), memories.updated_at DESC, row DESC LIMIT ?`,
      [since, ...isAdded.params, ...where.params, limit],
    );
    const cards = cardsOf(
      db,
      rows.map(({ id }) => id),
    );
    const found = rows.map((row, at) => {
      const card = cards[at] as MemoryCard;
      const { text_edits, followsOthers } = textEditsOf(db, row, by);
      // To drop what was added is to trash it, which must not cost what the person has written in it.
      const isNew = row.is_added && !followsOthers;
      const change: News['change'] = card.trashed_at ? 'trashed' : isNew ? 'added' : 'changed';
      return { ...row, card, change, text_edits };
    });
    const changesets = changesetsOf(
      db,
      found.filter(({ change }) => change === 'changed'),
      by,
    );
    const news = found.map(({ key, card, change, text_edits, is_unseen }): News => {
      return {
        ...card,
        change,
        is_rule: isRule({ ...card, content: card.snippet }),
        seen: !is_unseen,
        text_edits,
        changesets: changesets.get(key) ?? null,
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
       SELECT row, memories.updated_at, ?, ?, ${SHOWN_BEFORE}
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

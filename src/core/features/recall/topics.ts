/** The lists that some questions ask for, and that a briefing is made of. */
import type { MemoryCard, MemoryType, Memory } from '../../../shared/memory';
import { firstRows, type Listing, type Selection } from '../../model/memory/listing';
import { cardsOfRows, selectCards } from '../../model/memory/read';
import { WORDINGS, type Wording } from '../../model/memory/wording';
import { IS_UNDERWAY, isOpen } from '../../model/relationship/standing';
import type { Database } from '../../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { namesDayIn } from './date-signals';
import type { Period } from './dates';
import { latestCopies } from './doubts/doubts';
import type { Standings } from './standings';

const MAX_LISTED = 200;

export type Topic =
  'rules' | 'preferences' | 'person' | 'work' | 'problems' | 'recent' | 'upcoming' | 'overdue';

/** Whether a briefing would lead with it. */
export const isRule = ({
  type,
  title,
  content,
  pinned,
}: Pick<Memory, 'type' | 'title' | 'content' | 'pinned'>): boolean =>
  pinned ||
  ['directive', 'preference', 'requirement'].includes(type) ||
  [WORDINGS.rule, WORDINGS.preference].some((pattern) => pattern.test(title) || pattern.test(content));

function typedOrWorded(types: MemoryType[], ...wordings: Wording[]): Clause {
  const { sql, params } = oneOf('type', types);
  return clause([sql, ...wordings.map(() => 'instr(wordings, ?)')].join(' OR '), ...params, ...wordings);
}

const RULES = typedOrWorded(['directive', 'preference'], 'rule', 'preference');
const WORK = typedOrWorded(['task', 'problem', 'error'], 'task', 'bug');
const BY_WORTH = { by: 'importance', first: ['pinned'] } as const;

const KINDS = {
  rules: { ...BY_WORTH, groups: RULES, first: ["type != 'preference'", 'pinned'] },
  preferences: { ...BY_WORTH, groups: typedOrWorded(['preference'], 'preference') },
  person: {
    ...BY_WORTH,
    groups: typedOrWorded(['preference'], 'personal', 'preference'),
    first: ['workspace IS NULL', 'pinned'],
  },
  work: { ...BY_WORTH, groups: WORK, first: ["type = 'task'", 'pinned'] },
  problems: { ...BY_WORTH, groups: typedOrWorded(['problem', 'error'], 'bug') },
} satisfies Partial<Record<Topic, Listing>>;

/** The first of those that are not put away, done, expired, replaced or solved by the time `at`. */
export function listOpen(db: Database, within: Selection, at: string, listing: Listing): MemoryCard[] {
  const groups = allOf(listing.groups, within.groups, IS_UNDERWAY);
  const where = allOf(within.where, isOpen(at));
  return cardsOfRows(db, firstRows(db, { ...listing, groups }, where, MAX_LISTED));
}

function listRecent(db: Database, within: Selection, at: string, period: Period | undefined): MemoryCard[] {
  const isWork = clause("type NOT IN ('preference', 'directive') AND status != 'archived'");
  if (!period) {
    const where = allOf(within.where, clause('min(created_at, updated_at) <= ?', at));
    return cardsOfRows(
      db,
      firstRows(db, { groups: allOf(within.groups, isWork), by: 'update' }, where, MAX_LISTED),
    );
  }
  const bounds = [period.fromMs, period.toMs].map((ms) => new Date(ms).toISOString());
  const isThen = clause('updated_at BETWEEN ? AND ? OR created_at BETWEEN ? AND ?', ...bounds, ...bounds);
  return selectCards(db, allOf(isWork, isThen, within.where), 'updated_at DESC, row DESC', MAX_LISTED);
}

function cardsOfTopic(
  db: Database,
  topic: Topic,
  within: Selection,
  at: string,
  period: Period | undefined,
): MemoryCard[] {
  const dated = (condition: Clause, order: string): MemoryCard[] =>
    selectCards(db, allOf(condition, within.where, isOpen(at)), `${order}, row DESC`, MAX_LISTED);
  switch (topic) {
    case 'recent':
      return listRecent(db, within, at, period);
    case 'upcoming': {
      const fromMs = Math.max(Date.parse(at), period?.fromMs ?? 0);
      return dated(
        namesDayIn([{ fromMs, toMs: period?.toMs ?? Number.MAX_SAFE_INTEGER }]),
        `(SELECT min(from_ms) FROM memory_dates WHERE memory_dates.row = memories.row AND to_ms > ${Math.floor(fromMs)})`,
      );
    }
    case 'overdue': {
      const isPast = clause(
        'row IN (SELECT row FROM memory_dates GROUP BY row HAVING max(to_ms) <= ?)',
        Date.parse(at),
      );
      const groups = typedOrWorded(['task'], 'task');
      return listOpen(db, { ...within, where: allOf(isPast, within.where) }, at, { ...BY_WORTH, groups });
    }
    default:
      return listOpen(db, within, at, KINDS[topic]);
  }
}

/** Without what is closed, replaced or said again since. What was done lately is still recent work. */
export function listTopic(
  db: Database,
  topic: Topic,
  within: Selection,
  standings: Standings,
  period?: Period,
): MemoryCard[] {
  const cards = cardsOfTopic(db, topic, within, standings.at, period);
  const ids = cards.map(({ id }) => id);
  const copies = latestCopies(db, ids, within.where);
  standings.read(ids);
  return cards.filter(
    ({ id, snippet }) => snippet.trim() && !copies.has(id) && standings.successorsOf(id).length === 0,
  );
}

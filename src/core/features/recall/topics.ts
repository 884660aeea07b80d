/** The lists that some questions ask for, and that a briefing is made of. */
import type { MemoryCard, MemoryType, Memory } from '../../../shared/memory';
import { selectCards } from '../../model/memory/read';
import { isOpen } from '../../model/relationship/standing';
import type { Database } from '../../platform/db/database';
import { jsonRows } from '../../platform/db/json-rows';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { namesDayIn } from './date-signals';
import type { Period } from './dates';
import { latestCopies } from './doubts/doubts';
import type { Standings } from './standings';

const MAX_LISTED = 200;

export type Topic =
  'rules' | 'preferences' | 'person' | 'work' | 'problems' | 'recent' | 'upcoming' | 'overdue';

/** A memory that was given no type is known by how it is worded. The index narrows the search first. */
interface Wording {
  words: string;
  pattern: RegExp;
}

const RULE: Wording = {
  words:
    'never always don not avoid must only rule nie niemals immer nunca siempre jamais toujours mai sempre никогда всегда',
  pattern:
    /^\W*(?:please |we |you )?(?:never|always|do not|don['’]t|avoid|must(?! have)|only (?:use|ever)|rule\b|nie(?:mals)?|immer|nunca|siempre|jamais|toujours|sempre|n(?:e|on) \S+ (?:jamais|mai))\b|^(?:никогда|всегда)/i,
};
const PREFERENCE: Wording = {
  words: 'prefer preference like love hate dislike want favourite favorite always never',
  pattern:
    /^\W*(?:prefers?|preference)\b|\b(?:I|we|user)\s+(?:\w+ly |do not |don['’]t |doesn['’]t )?(?:prefer|like|love|hate|dislike|always|never)s?\b|\buser wants\b|\b(?:my|user['’]s) favou?rite\b/i,
};
const PERSONAL: Wording = { words: 'i my user', pattern: /^\W*(?:I\b|my\b|(?:the )?user(?:['’]s)?\s)/i };
const TASK: Wording = {
  words: 'todo fixme task need remember',
  pattern: /^\W*(?:todo|fixme|task:|(?:we |I )?(?:still )?need to|remember to)|\bstill needs? to\b/i,
};
const BUG: Wording = { words: 'bug issue', pattern: /^\W*(?:open )?(?:bug\s*:|known (?:issue|bug)\b)/i };

/** Whether a briefing would lead with it. */
export const isRule = ({
  type,
  title,
  content,
  pinned,
}: Pick<Memory, 'type' | 'title' | 'content' | 'pinned'>): boolean =>
  pinned ||
  ['directive', 'preference', 'requirement'].includes(type) ||
  [RULE, PREFERENCE].some(({ pattern }) => pattern.test(title) || pattern.test(content));

const ofType = (...types: MemoryType[]): Clause => oneOf('memories.type', types);

function typedOrWorded(db: Database, where: Clause, types: MemoryType[], ...wordings: Wording[]): Clause {
  const match = wordings
    .flatMap(({ words }) => words.split(' '))
    .map((word) => `"${word}"`)
    .join(' OR ');
  const texts = jsonRows<[row: number, title: string, start: string]>(
    db,
    `SELECT json_array(row, title, substr(content, 1, 200)) AS json FROM memories
     WHERE row IN (SELECT rowid FROM memory_search WHERE memory_search MATCH ?) AND session IS NULL
       AND type IN ('general', 'decision', 'requirement', 'workflow', 'insight', 'project') AND ${where.sql} ORDER BY row DESC LIMIT 5000`,
    [match, ...where.params],
  );
  const rows = texts.flatMap(([row, ...said]) =>
    wordings.some(({ pattern }) => said.some((text) => pattern.test(text))) ? row : [],
  );
  const [typed, worded] = [ofType(...types), oneOf('memories.row', rows)];
  return clause(`${typed.sql} OR ${worded.sql}`, ...typed.params, ...worded.params);
}

interface Listing {
  where: Clause;
  order: string;
}

const BY_WORTH = 'pinned DESC, importance DESC, updated_at DESC';
const LATEST = 'updated_at DESC';

function upcoming({ fromMs, toMs }: Period): Listing {
  return {
    where: namesDayIn([{ fromMs, toMs }]),
    order: `(SELECT min(from_ms) FROM memory_dates WHERE memory_dates.row = memories.row AND to_ms > ${Math.floor(fromMs)})`,
  };
}

function listingOf(
  db: Database,
  topic: Topic,
  where: Clause,
  atMs: number,
  period: Period | undefined,
): Listing {
  switch (topic) {
    case 'rules':
      return {
        where: typedOrWorded(db, where, ['directive', 'preference'], RULE, PREFERENCE),
        order: `type = 'preference', ${BY_WORTH}`,
      };
    case 'preferences':
      return { where: typedOrWorded(db, where, ['preference'], PREFERENCE), order: BY_WORTH };
    case 'person':
      return {
        where: typedOrWorded(db, where, ['preference'], PERSONAL, PREFERENCE),
        order: `workspace NOT NULL, ${BY_WORTH}`,
      };
    case 'work':
      return {
        where: typedOrWorded(db, where, ['task', 'problem', 'error'], TASK, BUG),
        order: `type != 'task', ${BY_WORTH}`,
      };
    case 'problems':
      return { where: typedOrWorded(db, where, ['problem', 'error'], BUG), order: BY_WORTH };
    case 'upcoming':
      return upcoming({
        fromMs: Math.max(atMs, period?.fromMs ?? 0),
        toMs: period?.toMs ?? Number.MAX_SAFE_INTEGER,
      });
    case 'overdue': {
      const isPast = clause(
        'row IN (SELECT row FROM memory_dates GROUP BY row HAVING max(to_ms) <= ?)',
        atMs,
      );
      return { where: allOf(typedOrWorded(db, where, ['task'], TASK), isPast), order: BY_WORTH };
    }
    case 'recent': {
      const [from, to] = [period?.fromMs ?? 0, period?.toMs ?? atMs + 1].map((ms) =>
        new Date(ms).toISOString(),
      ) as [string, string];
      const isWork =
        "type NOT IN ('preference', 'directive') AND (updated_at BETWEEN ? AND ? OR created_at BETWEEN ? AND ?)";
      return { where: clause(isWork, from, to, from, to), order: LATEST };
    }
  }
}

/** Without what is closed, replaced or said again since. What was done lately is still recent work. */
export function listTopic(
  db: Database,
  topic: Topic,
  within: Clause,
  standings: Standings,
  period?: Period,
): MemoryCard[] {
  const { where, order } = listingOf(db, topic, within, Date.parse(standings.at), period);
  const stands = topic === 'recent' ? clause("status != 'archived'") : isOpen(standings.at);
  const cards = selectCards(db, allOf(where, within, stands), `${order}, row DESC`, MAX_LISTED);
  const ids = cards.map(({ id }) => id);
  const copies = latestCopies(db, ids, within);
  standings.read(ids);
  return cards.filter(
    ({ id, snippet }) => snippet.trim() && !copies.has(id) && standings.successorsOf(id).length === 0,
  );
}

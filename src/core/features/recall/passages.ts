/** Passages of conversations, ranked as memories are and shown beneath them. */
import type { PassageHit } from '../../../shared/conversation';
import type { ParsedInput } from '../../../shared/operations';
import type { Call } from '../../kernel/call';
import {
  lastTurns,
  selectConversations,
  selectTurns,
  turnsOf,
  visibleTo,
} from '../../model/conversation/read';
import type { Database } from '../../platform/db/database';
import { allOf, clause, oneOf, type Clause } from '../../platform/db/sql';
import { hasDocuments, MEMORIES, TURNS } from '../../search/document-rows';
import { excerptOf } from '../../search/excerpt';
import { keywordsOf } from '../../search/words';
import type { Candidate } from './candidates';
import type { Period } from './dates';
import type { Found } from './found';
import { readQuestion } from './questions';
import { rank, type Query, type Ranking } from './rank';
import { relevantIn } from './relevance';

const PAGE_SIZE = 3;
const EXCERPT_LENGTH = 400;
/** Beside memories, which get most of the reranker's time. */
const RERANKED_BESIDE_MEMORIES = 400;

export function toPassageHits(
  db: Database,
  found: readonly Pick<Found, 'row' | 'words' | 'passageStart'>[],
): PassageHit[] {
  const turns = selectTurns(
    db,
    oneOf(
      'row',
      found.map(({ row }) => row),
    ),
  );
  const conversations = selectConversations(
    db,
    oneOf(
      'id',
      turns.map(({ conversation_id }) => conversation_id),
    ),
  );
  return found.flatMap((match) => {
    const turn = turns.find(({ row }) => row === match.row);
    const conversation = conversations.find(({ id }) => id === turn?.conversation_id);
    if (!turn || !conversation) return [];
    const { text } = excerptOf(turn.text, match, EXCERPT_LENGTH);
    const { id, title, client, workspace } = conversation;
    return {
      id: turn.id,
      role: turn.role,
      at: turn.at,
      text,
      truncated: text !== turn.text,
      conversation: { id, title, client, workspace },
    };
  });
}

/** Passages have no types, tags or the like, so a filter by any of those leaves them out. */
export function wantsPassages(
  { store }: Call,
  {
    query,
    limit,
    as_of,
    scope,
    workspace,
    conversations,
    offset,
    ...filters
  }: ParsedInput<'recall_memories'>,
): boolean {
  const isFiltered = Object.values(filters).some((value) =>
    Array.isArray(value) ? value.length : value !== undefined,
  );
  return conversations && offset === 0 && !isFiltered && hasDocuments(store.db, [TURNS]);
}

/** The last words of the latest conversations, or of those in a period. */
function endsOf(db: Database, visible: Clause, count: number, period: Period | undefined): PassageHit[] {
  const [from, to] = period ? [period.fromMs, period.toMs - 1].map((ms) => new Date(ms).toISOString()) : [];
  const isThen =
    from &&
    to &&
    clause(
      'EXISTS (SELECT 1 FROM turns WHERE session = conversations.id AND created_at BETWEEN ? AND ?)',
      from,
      to,
    );
  const ends = selectConversations(db, allOf(visible, isThen), count).flatMap(({ id }) =>
    lastTurns(db, id, 1, to),
  );
  return toPassageHits(
    db,
    ends.map(({ row }) => ({ row, words: [] })),
  );
}

/** Its opening, which stands in for a title, is all of it. */
const isShort = ({ title, bytes }: Candidate): boolean => Buffer.byteLength(title) === bytes;

/** A question that was asked before matches itself best and tells nothing. What was said in reply does. */
function choose(call: Call, ranking: Ranking, query: Query, limit: number | undefined): Candidate[] {
  const wordsIn = (text: string): string => [...new Set(keywordsOf(text))].sort().join(' ');
  const asked = wordsIn(query.text);
  const isEcho = (each: Candidate | undefined): boolean =>
    !!each && /[?？]$/.test(each.title) && isShort(each) && wordsIn(each.title) === asked;
  const ranked = ranking.ranked.filter((each) => !isEcho(each));
  const relevant = limit === undefined ? relevantIn(call, { ...ranking, ranked }, query).found : ranked;
  const said = new Set<string>();
  return ranked
    .filter((each) => relevant.includes(each) || isEcho(each.question))
    .filter((each) => !isShort(each) || (!said.has(each.title) && said.add(each.title)))
    .slice(0, limit ?? PAGE_SIZE);
}

export async function recallPassages(
  call: Call,
  request: ParsedInput<'recall_memories'>,
  asked: Query,
): Promise<PassageHit[]> {
  const { db } = call.store;
  const { limit, as_of } = request;
  const visible = visibleTo(call, request);
  const kind = readQuestion(asked.text, asked.times);
  if (kind?.topic === 'recent' && !kind.subject && !as_of)
    return endsOf(db, visible, limit ?? PAGE_SIZE, asked.times[0]?.periods[0]);
  const query: Query = {
    ...asked,
    corpus: TURNS,
    where: allOf(turnsOf(visible), as_of && clause('turns.created_at <= ?', as_of)),
    advice: undefined,
    ...(hasDocuments(db, [MEMORIES]) && { rerankedTokens: RERANKED_BESIDE_MEMORIES }),
  };
  return toPassageHits(db, choose(call, await rank(call, query), query, limit));
}

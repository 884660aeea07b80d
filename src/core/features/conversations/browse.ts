import type { Conversation } from '../../../shared/conversation';
import type { Output, ParsedInput } from '../../../shared/operations';
import { PERSONAL } from '../../../shared/scopes';
import type { Call } from '../../kernel/call';
import { nextStamp } from '../../kernel/clock';
import { putRecords } from '../../kernel/put';
import {
  type MemoryPlace,
  requireTurn,
  selectConversations,
  turnAt,
  turnsBeside,
  turnsOf,
  visibleTo,
} from '../../model/conversation/read';
import { STORED } from '../../model/conversation/records';
import { clause } from '../../platform/db/sql';
import { TURNS } from '../../search/document-rows';
import { WordSearch } from '../../search/full-text';
import { toPassageHits } from '../recall/passages';
import { settleProposal } from './proposals';

export function listConversations(
  call: Call,
  { limit, offset, ...scope }: ParsedInput<'list_conversations'>,
): Output<'list_conversations'> {
  const { db } = call.store;
  const where = visibleTo(call, scope);
  return {
    conversations: selectConversations(db, where, limit, offset),
    total: db.value<number>(`SELECT count(*) FROM conversations WHERE ${where.sql}`, where.params) ?? 0,
  };
}

export function searchConversations(
  call: Call,
  { query, limit, ...scope }: ParsedInput<'search_conversations'>,
): Output<'search_conversations'> {
  const { db } = call.store;
  const search = new WordSearch(db, query, { mode: 'all', typing: true }, TURNS);
  const matches = search.best(turnsOf(visibleTo(call, scope)), limit + 1);
  const found = matches.slice(0, limit).map(({ row }) => ({ row, words: search.wordsIn(row) }));
  return { passages: toPassageHits(db, found), has_more: matches.length > limit };
}

export function getConversation(
  call: Call,
  { id, before, after }: ParsedInput<'get_conversation'>,
): Output<'get_conversation'> {
  const { db } = call.store;
  const turn = requireTurn(call, id);
  const earlier = turnsBeside(db, turn, 'before', before + 1);
  const later = turnsBeside(db, turn, 'after', after + 1);
  const stored = db
    .all<MemoryPlace & { id: string; title: string }>(
      `SELECT id, title, conversation, at, turn FROM conversation_memories CROSS JOIN memories ON id = memory_id
     WHERE conversation = ? AND trashed_at IS NULL ORDER BY at`,
      [turn.conversation_id],
    )
    .map(({ id, title, ...place }) => ({ memory: { id, title }, row: turnAt(db, place)?.row }));
  const passages = [...earlier.slice(0, before).reverse(), turn, ...later.slice(0, after)].map(
    ({ row, conversation_id, ...passage }) => ({
      ...passage,
      memories: stored.flatMap((each) => (each.row === row ? each.memory : [])),
    }),
  );
  return {
    conversation: selectConversations(db, clause('id = ?', turn.conversation_id))[0] as Conversation,
    passage_id: turn.id,
    passages,
    has_earlier: earlier.length > before,
    has_later: later.length > after,
  };
}

export async function rememberPassage(
  call: Call,
  { passage_id, content, type, global, proposal_id }: ParsedInput<'remember_passage'>,
): Promise<Output<'remember_passage'>> {
  const { store } = call;
  const { db } = store;
  const turn = requireTurn(call, passage_id);
  const { key, workspace } = db.get<{ key: string; workspace: string | null }>(
    'SELECT key, workspace FROM conversations WHERE id = ?',
    [turn.conversation_id],
  ) ?? { key: '', workspace: null };
  const place = global ? ({ scope: 'global' } as const) : { workspace: workspace ?? PERSONAL };
  const { memory, created } = await call.run('store_memory', {
    content: content ?? turn.text,
    type,
    ...place,
  });
  db.write(() => {
    putRecords(store, [
      {
        kind: 'conversation',
        id: key,
        cells: { [STORED + memory.id]: [nextStamp(store), `${turn.at} ${turn.id}`] },
      },
    ]);
    if (proposal_id) settleProposal(db, proposal_id, true);
  });
  return { memory, created };
}

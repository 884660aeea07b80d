/** The log keeps what a recall gave, and in which order. It keeps no reasons, so those are found again. */
import type { Output, ParsedInput } from '../../../shared/operations';
import { REMINDER } from '../../../shared/operations/hooks';
import type { Call } from '../../kernel/call';
import { cardsOf } from '../../model/memory/read';
import { flushWrites } from '../../platform/deferred-writes';
import { memoriesOf, requireCall } from '../activity/call-log';

const CUES: Record<string, string> = {
  prompt: 'brought up by the prompt',
  error: 'brought up by an error',
  output: 'brought up by a command’s output',
  file: 'about the file that was edited',
};

export async function explainCall(
  call: Call,
  { call_id }: ParsedInput<'explain_call'>,
): Promise<Output<'explain_call'>> {
  flushWrites(call.store);
  const logged = requireCall(call, call_id);
  const { at, client, tool, query } = logged;
  const ids = memoriesOf(logged).map(([id]) => id);
  const cards = cardsOf(call.store.db, ids).filter(({ trashed_at }) => trashed_at === null);
  const asked = { query: query ?? '', scope: 'all', memory_ids: ids, conversations: false } as const;
  const hits =
    query && ids.length > 0
      ? (await call.run('recall_memories', { ...asked, limit: ids.length })).memories
      : [];
  const { cue = '' } = JSON.parse(logged.arguments ?? '{}') as { cue?: string };
  const occasion = tool === REMINDER && Object.hasOwn(CUES, cue) ? [CUES[cue] as string] : [];
  const memories = cards
    .map(({ id, title, type }) => ({
      id,
      title,
      type,
      rank: ids.indexOf(id) + 1,
      why: [...occasion, ...(hits.find((hit) => hit.id === id)?.why ?? [])],
    }))
    .sort((a, b) => a.rank - b.rank);
  return { at, client, tool_name: tool, query, memories, gone: ids.length - memories.length };
}

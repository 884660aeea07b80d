import { reviewPriority } from '../../../shared/decay';
import type { Memory } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import { shorten } from '../../../shared/title';
import type { Call } from '../../kernel/call';
import { filterClause } from '../../model/memory/filter';
import { countMemories, findMemory, withAuthors } from '../../model/memory/read';
import { decayScorer } from '../../model/memory/decay';

export function readMemories(
  call: Call,
  { max_content_length, limit, offset, ...filter }: ParsedInput<'read_memories'>,
): Output<'read_memories'> {
  const { db } = call.store;
  const where = filterClause(call, filter);
  const scoreOf = decayScorer(call.store);
  return db.read(() => {
    const matching = `SELECT id FROM memories WHERE ${where.sql}`;
    const allowed = filter.memory_ids && new Set(db.column<string>(matching, where.params));
    const ids = allowed
      ? [...new Set(filter.memory_ids)].filter((id) => allowed.has(id)).slice(offset, offset + limit)
      : db.column<string>(`${matching} ORDER BY last_used DESC, row DESC LIMIT ? OFFSET ?`, [
          ...where.params,
          limit,
          offset,
        ]);
    const memories = ids.map((id) => {
      const memory = withAuthors(db, findMemory(db, id) as Memory);
      const content = shorten(memory.content, max_content_length);
      const decay_score = scoreOf(memory);
      return {
        ...memory,
        content,
        truncated: content !== memory.content,
        decay_score,
        review_priority: reviewPriority(decay_score),
      };
    });
    return { memories, total: countMemories(db, where) };
  });
}

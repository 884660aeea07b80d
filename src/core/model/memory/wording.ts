/** A memory that was given no telling type is known by how it is worded. */
import type { Memory, MemoryType } from '../../../shared/memory';

export const WORDED_LENGTH = 200;

/** What they find is kept in `memory_groups`, so a change here needs a migration that calls `regroup`. */
export const WORDINGS = {
  rule: /^\W*(?:please |we |you )?(?:never|always|do not|don['’]t|avoid|must(?! have)|only (?:use|ever)|rule\b|nie(?:mals)?|immer|nunca|siempre|jamais|toujours|sempre|n(?:e|on) \S+ (?:jamais|mai))\b|^(?:никогда|всегда)/i,
  preference:
    /^\W*(?:prefers?|preference)\b|\b(?:I|we|user)\s+(?:\w+ly |do not |don['’]t |doesn['’]t )?(?:prefer|like|love|hate|dislike|always|never)s?\b|\buser wants\b|\b(?:my|user['’]s) favou?rite\b/i,
  personal: /^\W*(?:I\b|my\b|(?:the )?user(?:['’]s)?\s)/i,
  task: /^\W*(?:todo|fixme|task:|(?:we |I )?(?:still )?need to|remember to)|\bstill needs? to\b/i,
  bug: /^\W*(?:open )?(?:bug\s*:|known (?:issue|bug)\b)/i,
};

export type Wording = keyof typeof WORDINGS;

const PLAIN_TYPES: MemoryType[] = ['general', 'decision', 'requirement', 'workflow', 'insight', 'project'];

/** What is said in a session is talk, and no rule or task. */
export function wordingsOf({
  type,
  title,
  content,
  context,
}: Pick<Memory, 'type' | 'title' | 'content' | 'context'>): string[] {
  if (typeof context.session_id === 'string' || !PLAIN_TYPES.includes(type)) return [];
  const start = content.slice(0, WORDED_LENGTH);
  return Object.entries(WORDINGS).flatMap(([name, pattern]) =>
    pattern.test(title) || pattern.test(start) ? name : [],
  );
}

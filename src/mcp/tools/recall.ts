import type { Output } from '../../shared/operations';
import type { Hit } from '../../shared/operations/recall';
import { DATA_NOTICE, quoteMemory } from '../../shared/quote-memory';
import { moreFrom, withinBudget } from '../budget';
import { briefMemoriesSchema, lines, toBriefCard, type BriefCard } from '../cards';
import { operationTool, type Answer, type Tool } from '../tool';

type Mentions = Hit['solved_by'];
type Attributes = Record<string, string | number>;
type BriefHit = BriefCard & Pick<Hit, 'score' | 'why' | 'superseded_by' | 'solved_by' | 'contradicts'>;

function toBriefHit(hit: Hit): BriefHit {
  const { score, why, superseded_by, solved_by, contradicts } = hit;
  return Object.assign(toBriefCard(hit), { score, why, superseded_by, solved_by, contradicts });
}

/** A solution that is not among the hits is quoted with its problem. */
function quoteHit(hit: BriefHit, shown: ReadonlySet<string>, more?: Attributes): string {
  const ids = (mentions: Mentions): string | undefined => mentions?.map(({ id }) => id).join(', ');
  const solutions = hit.solved_by?.filter(({ id }) => !shown.has(id)) ?? [];
  const body = [hit.snippet, ...solutions.map(({ id, snippet }) => `Solution (${id}): ${snippet}`)].join(
    '\n\n',
  );
  return quoteMemory(hit, body, {
    ...more,
    why: hit.why.join('; '),
    superseded_by: ids(hit.superseded_by),
    solved_by: ids(hit.solved_by),
    contradicts: ids(hit.contradicts),
  });
}

export function fitHits(
  found: Output<'recall_memories'>,
  { offset = 0 }: { offset?: number | undefined },
  moreAbout?: (hit: Hit, index: number) => Attributes,
): Answer {
  const fitting = withinBudget(
    found.memories.map((hit, index) => [toBriefHit(hit), moreAbout?.(hit, index)] as const),
  );
  const memories = fitting.map(([hit]) => hit);
  const shown = new Set(memories.map(({ id }) => id));
  const hasMore = found.has_more || memories.length < found.memories.length;
  const next = offset + memories.length;
  const text = lines(
    `${memories.length} found, best first. ${DATA_NOTICE}`,
    ...fitting.map(([hit, more]) => quoteHit(hit, shown, more)),
    memories.some(({ truncated }) => truncated) && 'Text with … at an end is cut: get_memory has all of it.',
    hasMore && moreFrom(next),
  );
  return {
    text: memories.length ? text : 'No memory matches. Try other words, or scope "all" for other workspaces.',
    structured: { memories, has_more: hasMore, ...(hasMore && { next_offset: next }) },
  };
}

export const recallTools: Tool[] = [
  operationTool('recall_memories', {
    description:
      'Find what is already known. Call it before starting a task, debugging an error or answering about the user or past work. Ask in plain words.',
    advertised: ['query', 'limit', 'offset', 'scope'],
    output: briefMemoriesSchema,
    answer: fitHits,
  }),
  operationTool('search_memories', {
    description:
      'Search by exact words and filters, or list by filters alone. For a question, use recall_memories.',
    advertised: [
      'query',
      'match_mode',
      'tags',
      'memory_types',
      'min_importance',
      'created_after',
      'created_before',
      'scope',
      'limit',
      'offset',
    ],
    output: briefMemoriesSchema,
    answer: fitHits,
  }),
];

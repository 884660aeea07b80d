import * as z from 'zod';
import type { PassageHit } from '../../shared/conversation';
import { type Input, operations, type Output } from '../../shared/operations';
import type { Hit } from '../../shared/operations/recall';
import { describeOutdated } from '../../shared/outdated';
import { parseInput } from '../../shared/parse-input';
import { DATA_NOTICE, quoteMemory, quotePassage } from '../../shared/quote-memory';
import { shorten } from '../../shared/title';
import { estimateTokens } from '../../shared/tokens';
import { moreFrom, withinBudget } from '../budget';
import { type BriefCard, briefMemoriesSchema, lines, toBriefCard } from '../cards';
import { type Answer, operationTool, type Tool } from '../tool';
import { quotePassages } from './conversations';

type Mentions = Hit['solved_by'];
type Attributes = Record<string, string | number | undefined>;

const DEFAULT_MAX_TOKENS = 1_000;
const PASSAGE_TOKENS_WITH_LIMIT = 4_000;
const MAX_TAGS_QUOTED = 5;
/** Reasons that the text of a hit does not show by itself. */
const TELLING_REASON = /^(?:solves|failed for|inferred|linked to|file:)/;

const MARKS = [
  'workspace_name',
  'path',
  'outdated',
  'condition',
  'due',
  'content_offset',
  'confidence',
  'effectiveness',
  'superseded_by',
  'solved_by',
  'tried',
  'contradicts',
] as const;
type BriefHit = BriefCard & Pick<Hit, 'score' | 'why' | (typeof MARKS)[number]> & { done?: true };

function toBriefHit(hit: Hit): BriefHit {
  const brief: BriefHit = Object.assign(toBriefCard(hit), { score: hit.score, why: hit.why });
  for (const mark of MARKS) if (hit[mark] !== undefined) Object.assign(brief, { [mark]: hit[mark] });
  if (hit.done) brief.done = true;
  return brief;
}

/** A solution, or a failed try, that is not among the hits is quoted with its problem. */
function quoteHit(hit: BriefHit, shown: ReadonlySet<string>, more?: Attributes): string {
  const ids = (mentions: Mentions): string | undefined => mentions?.map(({ id }) => id).join(', ');
  const inline = (label: string, mentions: Mentions = []): string[] =>
    mentions.flatMap(({ id, snippet, condition }) =>
      shown.has(id) ? [] : `${label} (${id}${condition ? `; ${condition}` : ''}): ${snippet}`,
    );
  const body = [
    hit.snippet,
    ...inline('Solution', hit.solved_by),
    ...inline('Tried, and failed', hit.tried),
  ].join('\n\n');
  const isWork = ['task', 'problem', 'error'].includes(hit.type);
  const state = hit.done ? 'done' : hit.solved_by ? 'solved' : isWork && !hit.outdated ? 'open' : undefined;
  return quoteMemory({ ...hit, tags: hit.tags.slice(0, MAX_TAGS_QUOTED) }, body, {
    ...more,
    workspace: hit.workspace_name,
    path: hit.path,
    outdated: hit.outdated && describeOutdated(hit.outdated),
    state,
    condition: hit.condition,
    due: hit.due,
    confidence: hit.confidence,
    effectiveness: hit.effectiveness,
    content_offset: hit.content_offset,
    why: hit.why.find((reason) => TELLING_REASON.test(reason)),
    contradicts: ids(hit.contradicts),
  });
}

function describeNothing({ unknown_words = [] }: Output<'recall_memories'>): string {
  const unknown = unknown_words.length ? ` No memory has: ${shorten(unknown_words.join(', '), 200)}.` : '';
  return `No memory matches.${unknown} Try other words, or scope "all" for other workspaces.`;
}

export function fitHits(
  found: Output<'recall_memories'>,
  { offset = 0, max_tokens }: { offset?: number | undefined; max_tokens?: number | undefined },
  moreAbout?: (hit: Hit, index: number) => Attributes,
): Answer {
  let fitting = withinBudget(
    found.memories.map((hit, index) => [toBriefHit(hit), moreAbout?.(hit, index)] as const),
  );
  const all = new Set(found.memories.map(({ id }) => id));
  if (max_tokens)
    fitting = withinBudget(fitting, max_tokens - FRAME_TOKENS, ([hit, more]) =>
      estimateTokens(quoteHit(hit, all, more)),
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
    text: memories.length ? text : describeNothing(found),
    structured: { ...found, memories, has_more: hasMore, ...(hasMore && { next_offset: next }) },
  };
}

/** The lines around the hits. */
const FRAME_TOKENS = 70;

const budget = z.object({ max_tokens: z.int().min(100).optional() });

const recallMemories: Tool = {
  name: 'recall_memories',
  description:
    'Find what is already known. Call it before starting a task, debugging an error or answering about the user or past work. Ask in plain words, also what is open or coming up.',
  input: operations.recall_memories.input.extend(budget.shape),
  advertised: ['query', 'limit', 'offset', 'scope', 'as_of', 'max_tokens'],
  output: briefMemoriesSchema,
  effect: 'reads',
  alwaysLoad: true,
  hasView: true,
  async call(run, { max_tokens: given, ...args }) {
    const { max_tokens } = parseInput(budget, { max_tokens: given });
    const request = args as Input<'recall_memories'>;
    const isCut = request.limit === undefined && !!request.query?.trim();
    const { passages: all = [], ...found } = await run('recall_memories', request);
    const most = max_tokens ?? (isCut ? DEFAULT_MAX_TOKENS : undefined);
    const hits = fitHits(found, { ...request, max_tokens: most });
    // Memories come first. Unless a budget was given, the best passage is shown whatever they took.
    const room =
      (most ?? PASSAGE_TOKENS_WITH_LIMIT) -
      (found.memories.length && most ? estimateTokens(hits.text) : 0) -
      FRAME_TOKENS;
    const cost = (passage: PassageHit): number =>
      estimateTokens(quotePassage(passage, { in: passage.conversation.title }));
    const passages = withinBudget(all, room, cost).filter((passage) => !max_tokens || cost(passage) <= room);
    if (passages.length === 0) return hits;
    const above = found.memories.length ? hits.text : `No memory matches. ${DATA_NOTICE}`;
    return { text: lines(above, quotePassages(passages)), structured: { ...hits.structured, passages } };
  },
};

export const recallTools: Tool[] = [
  recallMemories,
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

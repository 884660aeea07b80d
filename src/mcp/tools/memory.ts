import * as z from 'zod';
import { LociError } from '../../shared/errors';
import type { Memory } from '../../shared/memory';
import { operations } from '../../shared/operations';
import { parseInput } from '../../shared/parse-input';
import { DATA_NOTICE, quoteLines, quoteMemory } from '../../shared/quote-memory';
import { describeAudience, PERSONAL } from '../../shared/scopes';
import { shorten } from '../../shared/title';
import { count } from '../../shared/values';
import { ANSWER_BUDGET_BYTES, moreFrom, sizeOf, textWithinBudget, withinBudget } from '../budget';
import { briefMemorySchema, lines, toBriefRelationship } from '../cards';
import { operationTool, type Tool } from '../tool';

const SIDE_BUDGET_BYTES = 6_000;
const REVISION_SHOWN_LENGTH = 2_000;

const oneMemory = z.object({
  memory: briefMemorySchema.extend({ content: z.string(), tags: z.array(z.string()) }),
});

/** A memory with one page of its content, and without any free-form field too large for an answer. */
function fitMemory(
  memory: Memory,
  offset = 0,
  budgetBytes = ANSWER_BUDGET_BYTES,
): Memory & Record<string, unknown> {
  const content = textWithinBudget(memory.content.slice(offset), budgetBytes);
  const end = offset + content.length;
  const omitted = (['meta', 'context', 'tags', 'entities'] as const).filter(
    (field) => sizeOf(memory[field]) > Math.max(SIDE_BUDGET_BYTES, budgetBytes / 4),
  );
  return {
    ...memory,
    ...Object.fromEntries(omitted.map((field) => [field, Array.isArray(memory[field]) ? [] : {}])),
    content,
    ...(end < memory.content.length && { content_length: memory.content.length, next_content_offset: end }),
    ...(omitted.length > 0 && { omitted_fields: omitted }),
  };
}

const MERGE_NOTES = {
  none: '',
  combined:
    'Someone else had changed it since you read it; both edits were kept. Read it again before the next edit.',
  conflict:
    'Someone else had changed the same passage since you read it. Both edits were kept, with yours where they clash. Their words there wait as a conflict for the user to settle.',
};

const scopeInWords = (workspace: string | null): string =>
  workspace === PERSONAL ? 'personal' : (workspace ?? 'global');

function describePlace({ workspace }: Memory): string {
  if (workspace === PERSONAL) return 'as personal';
  return workspace ? `in ${workspace}` : 'globally';
}

const reading = operations.get_memory.input.pick({ memory_id: true, include_relationships: true }).extend({
  content_offset: count.default(0).describe('Where to start in a long memory'),
  max_bytes: z.int().min(100).default(ANSWER_BUDGET_BYTES),
});

const getMemory: Tool = {
  name: 'get_memory',
  description:
    'Read one memory in full, with its links. Do this when a recalled snippet is cut off, and before rewriting it.',
  input: reading,
  advertised: ['memory_id', 'content_offset'],
  output: oneMemory,
  effect: 'reads',
  async call(run, args) {
    const { content_offset, max_bytes, ...input } = parseInput(reading, args);
    const found = await run('get_memory', {
      ...input,
      count_use: content_offset === 0,
      partial: content_offset > 0,
    });
    const memory = fitMemory(found.memory, content_offset, max_bytes);
    const links = withinBudget(
      found.links.map((link) => ({ ...link, relationship: toBriefRelationship(link.relationship) })),
      SIDE_BUDGET_BYTES,
    );
    const end = content_offset + memory.content.length;
    const linked = links.map(
      ({ relationship, direction, memory: other }) =>
        `${direction === 'outgoing' ? '→' : '←'} ${relationship.type}: ${other.title} (${other.id})`,
    );
    const body = lines(
      memory.summary && `Summary: ${memory.summary}`,
      memory.content,
      linked.length > 0 && `\nLinks:\n${linked.join('\n')}`,
    );
    return {
      text: lines(
        DATA_NOTICE,
        quoteMemory(memory, body, {
          path: found.path,
          importance: memory.importance,
          scope: scopeInWords(memory.workspace),
          private: memory.private ? 'true' : undefined,
          state: memory.done ? 'done' : undefined,
          valid_until: memory.valid_until ?? undefined,
        }),
        found.said_in &&
          `It comes from a conversation: get_conversation with the id ${found.said_in.passage_id} reads that.`,
        memory.conflicted && 'Another edit of this text waits as a conflict, for the user to settle.',
        end < found.memory.content.length &&
          `Shown up to character ${end} of ${found.memory.content.length}. Call again with content_offset ${end} for the rest.`,
        'omitted_fields' in memory &&
          `Too large to show: ${String(memory.omitted_fields)}. Raise max_bytes to get it.`,
        links.length < found.total_links &&
          `${found.total_links - links.length} more links were left out: use get_related_memories.`,
      ),
      structured: { memory, links, total_links: found.total_links, said_in: found.said_in, path: found.path },
    };
  },
};

const updateMemory = operationTool('update_memory', {
  description:
    'Correct or extend a memory, or mark a task or problem `done`. Send only the fields that change. Earlier text stays in its history.',
  advertised: [
    'memory_id',
    'title',
    'content',
    'edits',
    'append',
    'summary',
    'tags',
    'importance',
    'scope',
    'workspace',
    'private',
    'pinned',
    'done',
  ],
  withheld: ['typing'],
  output: oneMemory,
  answer({ memory, merge, shared_with = [] }, args) {
    if (Object.keys(args).length === 1) {
      throw new LociError({
        code: 'INVALID_INPUT',
        message: 'No field to change was given.',
        remediation: 'Send `content`, `append`, `title`, `tags` or another field beside `memory_id`.',
      });
    }
    return {
      text: lines(
        `Updated. ID: ${memory.id}`,
        MERGE_NOTES[merge],
        (shared_with.length > 0 || args.private !== undefined) && describeAudience(shared_with, 'the user'),
      ),
      structured: { memory: fitMemory(memory), merge, shared_with },
    };
  },
});

export const STORE_DESCRIPTION =
  'Save something that will matter in a later conversation: a decision and its reason, a preference, a fix that worked, a fact about the project. One self-contained fact per memory. Not for secrets or passing state.';

export const memoryTools: Tool[] = [
  operationTool('store_memory', {
    description: `${STORE_DESCRIPTION} Leave out \`scope\`: it then stays in this project or, outside one, is personal. Use "global" only for what should guide work in every project, never for health, money or private life. A team may read a project's memories: set \`private\` for remarks on people, or on how the user likes to work.`,
    advertised: [
      'content',
      'title',
      'type',
      'summary',
      'tags',
      'importance',
      'scope',
      'private',
      'pinned',
      'replaces',
      'valid_until',
    ],
    fixed: { without_project: 'personal' },
    output: oneMemory,
    effect: 'adds',
    alwaysLoad: true,
    answer: ({ memory, created, similar, shared_with = [], offered_to }) => ({
      text: lines(
        similar.length > 0 &&
          `Similar, already stored:\n${quoteLines(similar.map(({ id, title, author }) => `- ${shorten(title.replace(/\s+/g, ' '), 100)} (${id}${author ? `, by ${author}` : ''})`))}`,
        similar.length > 0 &&
          'If this replaces one, call again with the same content and `replaces: [its id]`.',
        offered_to &&
          `It names the project ${offered_to.name}. If it belongs there, call update_memory with workspace ${JSON.stringify(offered_to.id)}. It stays private there.`,
        `${created ? 'Stored' : 'Already stored'} ${describePlace(memory)}. ${describeAudience(shared_with, 'the user')} ID: ${memory.id}`,
      ),
      structured: { memory: fitMemory(memory), created, similar, shared_with, offered_to },
    }),
  }),
  getMemory,
  updateMemory,
  operationTool('delete_memory', {
    description: 'Move a wrong or unwanted memory to the trash. The user can restore it.',
    output: z.object({ memory_id: z.string(), trashed: z.boolean() }),
    answer: (structured) => ({ text: `Moved to the trash. ID: ${structured.memory_id}`, structured }),
  }),
  operationTool('restore_memory', {
    extended: true,
    output: oneMemory,
    effect: 'adds',
    answer: ({ memory }) => ({
      text: `Restored. ID: ${memory.id}`,
      structured: { memory: fitMemory(memory) },
    }),
  }),
  operationTool('get_memory_history', {
    extended: true,
    output: z.object({ revisions: z.array(z.looseObject({ id: z.string() })), total: z.number() }),
    answer({ revisions: all, total }, { memory_id: id, offset = 0 }) {
      const revisions = withinBudget(
        all.map((each) => ({ ...each, content: shorten(each.content, REVISION_SHOWN_LENGTH) })),
      );
      const next = offset + revisions.length;
      const quoted = revisions.map(({ title, content, created_at, created_by, id: revision }) =>
        quoteMemory(
          { id, title, type: 'general', tags: [], updated_at: created_at, updated_by: created_by },
          content,
          { type: '', revision },
        ),
      );
      return {
        text: lines(
          `${total} revisions, newest first. ${DATA_NOTICE}`,
          ...quoted,
          next < total && moreFrom(next, total - next),
        ),
        structured: { revisions, total },
      };
    },
  }),
];

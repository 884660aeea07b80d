import * as z from 'zod';
import { MAX_PAGE_SIZE } from '../limits';
import { memoryCardSchema } from '../memory';
import { count, id, label, pageSize } from '../values';
import { CLIENT_IDS } from './clients';
import type { OperationGroup } from './operation';

/** A badge counts no further. */
export const MAX_COUNTED_NEWS = 99;

/** Who made a change: one of the person's own AI clients, or a colleague or theirs. */
const source = z.enum(['clients', 'colleagues']);
export type NewsSource = z.infer<typeof source>;

const newsSchema = memoryCardSchema.extend({
  change: z.enum(['added', 'changed', 'trashed']),
  /** A rule, a preference or something pinned, which every briefing has. */
  is_rule: z.boolean(),
  /** The person has been shown it. */
  seen: z.boolean(),
  /** How many of its latest revisions are new to the person. */
  text_edits: count,
  /** Of a changed memory: what `undo` takes to take back all that is new to the person, where this device has it. */
  changesets: z
    .object({ ids: z.array(z.string()), fields: z.array(z.string()), changed_others: z.boolean() })
    .nullable(),
});
export type News = z.infer<typeof newsSchema>;

const agendaItem = memoryCardSchema.extend({
  /** The day that its text names, as `YYYY-MM-DD`. */
  due: z.string().nullable(),
});
export type AgendaItem = z.infer<typeof agendaItem>;

const versions = z.array(z.object({ id, updated_at: label })).max(MAX_PAGE_SIZE);

export const todayOperations = {
  list_news: {
    summary:
      'What clients or colleagues changed and the user has not kept: what they have not seen, or first saw today.',
    input: z.object({ by: source.default('clients'), limit: pageSize.default(20) }),
    output: z.object({ news: z.array(newsSchema), total: count, latest_at: z.string().nullable() }),
    writes: false,
    personOnly: true,
  },
  count_news: {
    summary:
      'How many changes of clients and colleagues the user has not seen, up to 100, and the conflicts.',
    input: z.object({}),
    output: z.object({ unseen: count, conflicts: count }),
    writes: false,
    personOnly: true,
  },
  mark_news: {
    summary:
      'Note on this device that the user has seen changes, or kept them. A later change is news again.',
    input: z.object({
      memories: versions.default([]),
      /** Also every change of these up to this time. */
      all: z.object({ by: source, until: label }).optional(),
      /** `open` takes back a `kept`. */
      as: z.enum(['seen', 'kept', 'open']),
    }),
    output: z.object({ marked: count }),
    writes: true,
    personOnly: true,
  },
  get_agenda: {
    summary: 'The dates of the next 30 days, overdue tasks, and the other tasks and problems that are open.',
    input: z.object({}),
    output: z.object({ dated: z.array(agendaItem), open: z.array(agendaItem) }),
    writes: false,
    personOnly: true,
    long: true,
  },
  preview_briefing: {
    summary:
      'The briefing that a client would get now, with the memory behind each line. Nothing is noted as read.',
    input: z.object({
      /** Null outside any project. */
      workspace: label.nullable().default(null),
      client: z.enum(CLIENT_IDS).default('claude-code'),
      /** From its hook, and not from a call of `get_briefing`. */
      by_hook: z.boolean().default(true),
    }),
    output: z.object({
      lines: z.array(z.object({ text: z.string(), memory_id: z.string().optional() })),
      estimated_tokens: count,
    }),
    writes: false,
    personOnly: true,
    long: true,
  },
} satisfies OperationGroup;

import * as z from 'zod';
import { MAX_SELECTION_SIZE } from '../limits';
import { memoryCardSchema } from '../memory';
import { count, id, label, labels } from '../values';
import type { OperationGroup } from './operation';

const named = z.object({ id: z.string(), name: z.string() });

const workspacesSchema = z.object({
  workspaces: z.array(
    named.extend({
      /** Other ids whose memories it lists: its earlier ones, and those that were joined to it. */
      aliases: z.array(z.string()),
      /** Workspaces that it reads too, since a checkout had their remote before. */
      follows: z.array(z.string()),
      memories: count,
    }),
  ),
  global_memories: count,
});

const changed = z.object({
  workspace: named,
  /** What `undo` takes. */
  changeset_id: z.string(),
});

const clientScopesSchema = z.object({
  clients: z.array(z.object({ client: z.string(), scopes: z.array(z.string()) })),
});

export const workspaceOperations = {
  list_workspaces: {
    summary: 'The workspaces that hold memories, the personal scope among them, and how many are global.',
    input: z.object({
      /** Also those that hold only conversations. */
      with_conversations: z.boolean().default(false),
    }),
    output: workspacesSchema,
    writes: false,
  },
  list_workspace_names: {
    summary: 'The workspaces that were renamed. It counts nothing, and is quick.',
    input: z.object({}),
    output: z.object({ names: z.array(named) }),
    writes: false,
    personOnly: true,
  },
  rename_workspace: {
    summary: 'Give a workspace another name. Its id stays, and an empty name brings back the first.',
    input: z.object({ workspace: label, name: z.string().trim().max(80) }),
    output: changed,
    writes: true,
    personOnly: true,
  },
  join_workspaces: {
    summary: 'Make one workspace a part of another.',
    input: z.object({ workspace: label, into: label }),
    output: changed,
    writes: true,
    personOnly: true,
  },
  split_workspace: {
    summary: 'Make an alias a workspace of its own again, or stop reading a workspace that one follows.',
    input: z.object({ workspace: label, part: label }),
    output: changed,
    writes: true,
    personOnly: true,
  },
  list_scope_offers: {
    summary:
      'Memories that may be in the wrong scope: global ones from chat clients, and personal ones that name a project.',
    input: z.object({}),
    output: z.object({
      from_chat: z.object({ memory_ids: z.array(z.string()), latest: z.array(memoryCardSchema) }),
      for_projects: z.array(z.object({ memory: memoryCardSchema, workspace: named })),
    }),
    writes: false,
    personOnly: true,
  },
  dismiss_scope_offers: {
    summary: 'Leave these memories where they are, and offer them no more.',
    input: z.object({ memory_ids: z.array(id).max(MAX_SELECTION_SIZE), undo: z.boolean().default(false) }),
    output: z.object({}),
    writes: true,
    personOnly: true,
  },
  list_client_scopes: {
    summary: 'The clients that are confined, each with its scopes.',
    input: z.object({}),
    output: clientScopesSchema,
    writes: false,
    personOnly: true,
  },
  set_client_scopes: {
    summary: 'Confine a client on this device to some scopes.',
    input: z.object({
      /** A known client's id, a key's name, or the name that a client gives itself. */
      client: label.trim().min(1),
      /** `global`, `personal`, `project` for the one that it works in, or workspaces. Null frees it. */
      scopes: labels.min(1).nullable(),
    }),
    output: clientScopesSchema,
    writes: true,
    personOnly: true,
  },
} satisfies OperationGroup;

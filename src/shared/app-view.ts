/** What the helper and the view inside a conversation (an MCP App) agree on. */
import type { Outcome } from './errors';
import type { OperationName } from './operations';

/** The tools for the view alone, and the operations that each runs with the client's own rights. */
export const VIEW_TOOLS = {
  view_read: ['list_memories', 'read_memories', 'list_relationships', 'suggest_links'],
  view_write: ['update_memory', 'delete_memory', 'restore_memory', 'give_feedback'],
} as const satisfies Record<string, readonly OperationName[]>;

/** Their `structuredContent`. */
export type ViewAnswer = Outcome<unknown> & { read_only: boolean };

/** Where a recall's `_meta` has its `structuredContent`, for a host whose model is given the text alone. */
export const VIEW_DATA_KEY = 'app.loci/structured';

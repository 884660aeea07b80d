import { REWIND_DAYS, type undoOperations } from '../../../shared/operations/undo';
import { DAY_MS, MINUTE_MS } from '../../../shared/time';
import type { Feature } from '../../kernel/call';
import { forgetChangesetsBefore } from '../../kernel/changesets';

export const undoFeature: Feature<typeof undoOperations> = {
  handlers: {
    get_undo_steps: async (call) => (await import('./undo-history')).getUndoSteps(call),
    async undo(call, { changeset_id, changeset_ids }) {
      const { takeStep, undoTogether } = await import('./undo-history');
      return changeset_ids ? undoTogether(call, changeset_ids) : takeStep(call, 'undo', changeset_id);
    },
    redo: async (call, { changeset_id }) =>
      (await import('./undo-history')).takeStep(call, 'redo', changeset_id),
    list_editors: async (call) => (await import('./rewind')).listEditors(call),
    rewind: async (call, input) => (await import('./rewind')).rewind(call, input),
  },
  jobs: (call) => [
    {
      name: 'forgetting old changes',
      everyMs: DAY_MS / 24,
      firstAfterMs: MINUTE_MS,
      run: () =>
        forgetChangesetsBefore(
          call.store.db,
          new Date(call.store.nowMs() - REWIND_DAYS * DAY_MS).toISOString(),
        ),
    },
  ],
};

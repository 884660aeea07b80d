import type { reviewOperations } from '../../../shared/operations/review';
import type { Feature } from '../../kernel/call';
import { decayModel } from '../../model/memory/decay';
import { getBriefing } from './briefing';
import { clusterMemories } from './clusters';
import { colleagueChanges } from './colleague-changes';
import { mergeMemories, previewMerge, undoMerge } from './merge';
import { reviewMemories } from './queues';
import { observeUsage, touchMemory } from './reinforce';
import { readMemories } from './scored';

export const reviewFeature: Feature<typeof reviewOperations> = {
  handlers: {
    get_review_settings: ({ store }) => ({ decay_model: decayModel.read(store) }),
    set_review_settings({ store }, settings) {
      decayModel.save(store, settings.decay_model);
      return settings;
    },
    touch_memory: touchMemory,
    observe_memory_usage: observeUsage,
    review_memories: reviewMemories,
    read_memories: readMemories,
    cluster_memories: clusterMemories,
    preview_merge: previewMerge,
    merge_memories: mergeMemories,
    undo_merge: undoMerge,
    get_briefing: getBriefing,
    list_colleague_changes: (call, input) => colleagueChanges(call, { ...input, scope: 'all' }),
  },
};

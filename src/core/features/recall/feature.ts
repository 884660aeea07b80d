import type { OperationName } from '../../../shared/operations';
import type { memoryOperations } from '../../../shared/operations/memory';
import type { recallOperations } from '../../../shared/operations/recall';
import type { Feature } from '../../kernel/call';
import type { Job } from '../../platform/scheduler';
import { isSwitchedOff, recallSettings } from '../../search/settings';
import { updateLanguages } from '../../search/store-languages';
import { examineInBackground, indexInBackground, lastCall } from './background';
import { catchUp, forgetExamined, tryDeriving } from './catch-up';
import { correct, remember } from './remember';

const INDEXING_POLL_MS = 2_000;
const ANSWERED_AT_ONCE = new Set<OperationName>([
  'store_memory',
  'get_memory',
  'update_memory',
  'recall_memories',
  'search_memories',
]);
/** The inputs that hold words to search for. */
const SEARCHED = ['query', 'terms', 'text'];
const suggestions = (): Promise<typeof import('./suggestions/suggest')> => import('./suggestions/suggest');

/** Importing a module that is loaded already still takes a tenth of a millisecond. */
let searching: Promise<typeof import('./search')> | undefined;

export const recallFeature: Feature<
  typeof recallOperations & Pick<typeof memoryOperations, 'store_memory' | 'update_memory'>
> = {
  handlers: {
    store_memory: remember,
    update_memory: correct,
    list_doubts: async (call, input) => (await import('./doubts/review')).listDoubts(call, input),
    settle_doubt: async (call, input) => (await import('./doubts/review')).settleDoubt(call, input),
    async recall_memories(call, input) {
      const { recallMemories } = await import('./recall');
      // Asked in a project, the window shows what a client in its checkout would get.
      const checkout =
        call.caller.via === 'window' &&
        input.workspace &&
        (await import('../code/last-checkout')).lastCheckout(call.store, input.workspace);
      if (!checkout) return recallMemories(call, input);
      return recallMemories(
        { ...call, caller: { ...call.caller, ...checkout } },
        { ...input, workspace: undefined },
      );
    },
    search_memories: async (call, input) =>
      (await (searching ??= import('./search'))).searchMemories(call, input),
    async get_index_status(call) {
      await tryDeriving(call.store, (write) => updateLanguages(call.store.db, write));
      return (await import('./index-status')).indexStatus(call);
    },
    update_index: async (call, input) => (await import('./update-index')).updateIndex(call, input),
    async set_recall_settings({ store }, changes) {
      (await import('../../search/models/local-models')).clearProblem(store);
      recallSettings.save(store, changes);
      return recallSettings.read(store);
    },
    find_duplicates: async (call, input) => (await suggestions()).findDuplicates(call, input),
    suggest_links: async (call, input) => (await suggestions()).suggestLinks(call, input),
    dismiss_suggestion: async (call, input) => (await suggestions()).dismissSuggestion(call, input),
  },

  async around(call, name, input, proceed) {
    if (ANSWERED_AT_ONCE.has(name)) lastCall(call.store).atMs = performance.now();
    if (SEARCHED.some((field) => input[field]) || name === 'get_briefing') await catchUp(call.store);
    return proceed(input);
  },
  onErase: (db, { row }) => forgetExamined(db, row),
  jobs(call) {
    const job = (name: string, work: typeof indexInBackground): Job => ({
      name,
      everyMs: INDEXING_POLL_MS,
      run: (signal) => work(call.store, signal),
    });
    return [
      job('comparing memories', examineInBackground),
      ...(isSwitchedOff(call.environment) ? [] : [job('indexing', indexInBackground)]),
    ];
  },
};

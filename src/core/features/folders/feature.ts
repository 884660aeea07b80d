import { setTimeout as sleep } from 'node:timers/promises';
import type { OperationName, Output, ParsedInput } from '../../../shared/operations';
import type { folderOperations } from '../../../shared/operations/folders';
import type { MemoryChange } from '../../../shared/operations/undo';
import type { Call, Feature } from '../../kernel/call';
import { defineService } from '../../platform/services';
import { describeFolder, filePathsOf, linkedFileOf } from './describe';
import { forgetErasedFiles } from './file-rows';
import { allFolders, hasLinkedFolders, linkedFolders } from './folder-rows';
import { loadedByClient } from './loaded-by-client';
import type { FolderWatch } from './watch';

const LOOK_EVERY_MS = 1_000;
/** A process's first answer waits at least this long for the notes that changed while none ran. */
const CATCH_UP_MS = 1_500;
const WITH_HITS = new Set<OperationName>(['recall_memories', 'search_memories', 'get_memory']);
const UNASKED = new Set<OperationName>(['get_briefing', 'get_reminders']);

interface Watching {
  /** The background's own call, in a process that stays. */
  call?: Call;
  watch?: Promise<FolderWatch>;
  hasWaited?: boolean;
}

const watchingOf = defineService(
  (): Watching => ({}),
  ({ watch }) => void watch?.then((started) => started.stop()),
);

function startWatching({ store }: Call): Promise<FolderWatch> | undefined {
  const watching = watchingOf(store);
  const { call } = watching;
  if (call) watching.watch ??= import('./watch').then(({ FolderWatch }) => new FolderWatch(call));
  return watching.watch;
}

async function catchUp(call: Call): Promise<void> {
  const watching = watchingOf(call.store);
  if (!call.processRole || watching.hasWaited) return;
  // The job that would start it may not have run yet.
  if (!watching.call) await sleep(1);
  await Promise.race([
    startWatching(call)?.then(({ caughtUp }) => caughtUp),
    sleep(Math.max(CATCH_UP_MS, call.store.patienceMs), null, { ref: false }),
  ]);
  watching.hasWaited = true;
}

function addPaths(
  { store, caller }: Call,
  output: Partial<Output<'recall_memories'> & Output<'get_memory'>>,
): void {
  // A key may be another person's, on another machine.
  if (caller.hasKey) return;
  const { memory, memories = [] } = output;
  const paths = filePathsOf(
    store.db,
    (memory ? [memory] : memories).map(({ id }) => id),
  );
  for (const hit of memories) if (paths.has(hit.id)) hit.path = paths.get(hit.id);
  if (memory && paths.size > 0) output.path = paths.get(memory.id);
}

/** A restore is made of edits, and so reaches files that its preview does not show. */
function warnOfNotes({ store: { db }, emit }: Call, { changes }: Output<'restore_backup'>): void {
  const isWrittenBack = ({ action, memory_id }: MemoryChange): boolean =>
    action === 'reverted' && linkedFileOf(db, memory_id)?.read_only === false;
  if (changes.some(isWrittenBack))
    emit({
      type: 'notice',
      text: 'Notes in a linked folder go back with their memories, also in their files.',
    });
}

const linking = (): Promise<typeof import('./link-folder')> => import('./link-folder');

export const foldersFeature: Feature<typeof folderOperations> = {
  onErase: forgetErasedFiles,

  async beforeSending(call, wasSent) {
    // One that was unlinked may have left notes that are not sent yet.
    if (allFolders(call.store.db).length)
      await (await import('./withdraw-private')).withdrawPrivateNotes(call, wasSent);
  },

  handlers: {
    plan_folder: async (call, input) => (await linking()).planFolder(call, input),
    link_folder: async (call, input) => (await linking()).linkFolder(call, input),
    sync_folders: async (call, input) => (await linking()).syncFolders(call, input),
    unlink_folder: async (call, input) => (await linking()).unlinkFolder(call, input),
    list_folders: ({ store }) => ({
      folders: linkedFolders(store.db).map((folder) => describeFolder(store, folder)),
    }),
    get_linked_file: ({ store }, { memory_id }) => ({ file: linkedFileOf(store.db, memory_id) }),
  },

  async around(call, name, input, proceed) {
    if (name === 'restore_backup') {
      const output = (await proceed(input)) as Output<typeof name>;
      if (output.changes.length) warnOfNotes(call, output);
      return output;
    }
    const isConcerned = WITH_HITS.has(name) || UNASKED.has(name) || name === 'import_memories';
    if (!isConcerned || !hasLinkedFolders(call.store.db)) return proceed(input);
    if (name === 'import_memories')
      await (await linking()).refuseSecondCopy(call, input as ParsedInput<typeof name>);
    else await catchUp(call);
    if (UNASKED.has(name) || name === 'recall_memories')
      call.withheld = loadedByClient(
        call,
        !UNASKED.has(call.operation as OperationName) && name === 'recall_memories',
      );
    const output = await proceed(input);
    if (WITH_HITS.has(name)) addPaths(call, output as object);
    return output;
  },

  jobs(call) {
    let watch: Promise<FolderWatch> | undefined;
    const run = async (): Promise<void> => {
      watchingOf(call.store).call = call;
      if (hasLinkedFolders(call.store.db)) await (watch = startWatching(call));
    };
    const onStop = async (): Promise<void> => (await watch)?.stop();
    return [
      {
        name: 'looking for linked folders',
        firstAfterMs: 0,
        everyMs: LOOK_EVERY_MS,
        retryAfterMs: 10 * LOOK_EVERY_MS,
        run,
        onStop,
      },
    ];
  },
};

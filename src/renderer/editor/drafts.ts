/** The drafts of this page. One lives while it is on screen or unsaved, so leaving it loses nothing. */
import { useEffect } from 'react';
import { v7 as uuid } from 'uuid';
import { createStore, useStore } from 'zustand';
import { run, subscribe } from '../api/client';
import { journalsWritten, openJournal, recoverJournals } from '../app/journal';
import { openMemory } from '../app/navigation';
import { attempt, toast } from '../app/toasts';
import { commitPendingInput } from '../kit';
import { Draft, type Place, type Unsaved } from './draft';

const drafts = new Map<string, Draft>();
const onScreen = new Set<Draft>();
/** Also those that were recovered while their memory had a draft already. */
const unsaved = new Set<Draft>();

const replacements = createStore(() => 0);

/** This tab's new memories, so that a reload or Back does not take one that is still empty for a deleted one. */
const birthKey = (memoryId: string): string => `new memory ${memoryId}`;

/** A new memory whose few letters were deleted again is not left behind as "Untitled". */
async function dropIfEmptied(draft: Draft): Promise<void> {
  if (!draft.isEmptied || !sessionStorage.getItem(birthKey(draft.memoryId))) return;
  await run('delete_memory', { memory_id: draft.memoryId });
  toast('Discarded the empty memory', { detail: 'It is in the trash.', tone: 'info' });
}

function dropIfDone(draft: Draft): void {
  if (!onScreen.has(draft) && !unsaved.has(draft) && drafts.get(draft.memoryId) === draft)
    drafts.delete(draft.memoryId);
}

/** Only a memory's panel offers the words that were typed in it before it was deleted, so it must show that draft. */
function showInstead(draft: Draft): void {
  const shown = drafts.get(draft.memoryId);
  if (shown && unsaved.has(shown)) return;
  drafts.set(draft.memoryId, draft);
  replacements.setState((count) => count + 1, true);
}

function reportFailure(draft: Draft): void {
  const { failure } = draft.state.getState();
  if (!failure || onScreen.has(draft) || !unsaved.has(draft)) return;
  toast('An edit is not saved yet', {
    detail: failure.message,
    tone: 'danger',
    action: { label: 'Open', run: () => openMemory(draft.memoryId) },
  });
}

function createDraft(start: string | Unsaved): Draft {
  const mayBeNew = typeof start === 'string' && sessionStorage.getItem(birthKey(start)) === 'empty';
  const draft = new Draft(run, openJournal('editor'), start, mayBeNew);
  draft.state.subscribe(({ isSaved, failure, refusal, memory }, earlier) => {
    const key = birthKey(draft.memoryId);
    if (memory && !earlier.memory && sessionStorage.getItem(key)) sessionStorage.setItem(key, 'stored');
    unsaved[isSaved ? 'delete' : 'add'](draft);
    if (isSaved && !earlier.isSaved) dropIfDone(draft);
    if (refusal && refusal !== earlier.refusal)
      toast(refusal.message, { detail: 'That field was not changed.', tone: 'danger' });
    if (failure?.code === 'MEMORY_NOT_FOUND' && !isSaved) showInstead(draft);
    if (failure && !earlier.failure) reportFailure(draft);
  });
  return draft;
}

function draftOf(memoryId: string, start: string | Unsaved = memoryId): Draft {
  const draft = drafts.get(memoryId) ?? createDraft(start);
  drafts.set(memoryId, draft);
  return draft;
}

export function useDraft(memoryId: string): Draft {
  const draft = useStore(replacements, () => draftOf(memoryId));
  useEffect(() => {
    onScreen.add(draft);
    drafts.set(draft.memoryId, draft);
    void draft.refresh();
    return () => {
      onScreen.delete(draft);
      draft.setFocused(false);
      reportFailure(draft);
      attempt(async () => {
        await draft.save();
        dropIfDone(draft);
        if (!onScreen.has(draft)) await dropIfEmptied(draft);
      });
    };
  }, [draft]);
  return draft;
}

/** Opens an empty memory. It is stored once something is typed. */
export function newMemory(place?: Place): Draft {
  const memoryId = uuid();
  sessionStorage.setItem(birthKey(memoryId), 'empty');
  const draft = draftOf(memoryId, { memoryId, revision: null, place, edits: {} });
  openMemory(memoryId);
  return draft;
}

/** For when the person turns to something else. */
export async function saveDrafts(): Promise<void> {
  await Promise.all([...new Set([...unsaved, ...onScreen])].map((draft) => draft.endBurst()));
}

function resume(left: Unsaved): void {
  // A save that the page sent as it ended may have arrived, though the journal did not hear of it.
  const draft = createDraft(left.revision === null ? left : { unconfirmed: left.edits, ...left });
  if (!drafts.has(left.memoryId)) drafts.set(left.memoryId, draft);
  draft.edit(left.edits);
  void draft.save();
}

/** Call it once, when the page starts. */
export function watchDrafts(): void {
  subscribe((event) => {
    if (event.type !== 'changes') return;
    for (const draft of onScreen) {
      const shown = [draft.memoryId, ...draft.state.getState().links.map(({ memory }) => memory.id)];
      if (event.reload || event.relationships.length > 0 || shown.some((id) => event.memories.includes(id)))
        void draft.refresh();
    }
  });
  window.lociDesktop?.beforeQuit(async () => {
    commitPendingInput();
    await saveDrafts();
    await Promise.allSettled([...onScreen].map(dropIfEmptied));
    return journalsWritten();
  });
  addEventListener('blur', () => void saveDrafts());
  addEventListener('pagehide', () => {
    commitPendingInput();
    void saveDrafts();
  });
  addEventListener('beforeunload', (event) => {
    // The desktop app has no such question, and its journal is there at the next start.
    if (!window.lociDesktop && [...unsaved].some((draft) => draft.state.getState().failure))
      event.preventDefault();
  });
  attempt(() => recoverJournals('editor', resume));
}

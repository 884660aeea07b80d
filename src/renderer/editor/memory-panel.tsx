import { FileQuestion } from 'lucide-react';
import { useEffect, useState, type FocusEvent, type KeyboardEvent, type ReactNode } from 'react';
import { useStore } from 'zustand';
import type { Memory } from '../../shared/memory';
import { PERSONAL } from '../../shared/scopes';
import { ownTitle } from '../../shared/title';
import { Boundary } from '../app/boundary';
import { isField } from '../app/keys';
import { focusPanel } from '../app/navigation';
import { registered } from '../app/registry';
import { attempt } from '../app/toasts';
import { Button, Callout, copyText, EmptyState, FailureNote, RelativeTime } from '../kit';
import { restoreMemories } from '../list/actions';
import { Details } from './details';
import type { Draft } from './draft';
import { newMemory, useDraft } from './drafts';
import { MemoryText } from './memory-text';
import { PanelHeader } from './panel-header';
import { Properties } from './properties';
import { Relationships } from './relationships';
import { useCountedReading } from './use-counted-reading';
import './editor.css';

function Slots({
  kind,
  memoryId,
}: {
  kind: 'memoryNotices' | 'memorySections';
  memoryId: string;
}): ReactNode {
  return registered(kind).map(({ component: Slot }, index) => (
    <Boundary key={index} quiet>
      <Slot memoryId={memoryId} />
    </Boundary>
  ));
}

function UnsavedNotice({ draft }: { draft: Draft }): ReactNode {
  const { failure, isSaved, text, memory } = useStore(draft.state);
  if (!failure || isSaved || !text) return null;
  if (failure.code !== 'MEMORY_NOT_FOUND') {
    return (
      <Callout
        tone="danger"
        title="Your text is not saved yet"
        action={
          <Button size="small" onClick={() => copyText(text.content)}>
            Copy text
          </Button>
        }
      >
        {failure.code === 'UNAUTHORIZED'
          ? 'Loci was started again. Open its new URL and close this tab, and the text is saved from there.'
          : `${failure.message} It stays here, and Loci keeps trying.`}
      </Callout>
    );
  }
  function keep(): void {
    // Private, since whoever deleted it or took it back did not want it shared.
    const workspace = draft.place ? draft.place.workspace : PERSONAL;
    // A title that was made from the first line goes on following it.
    const isMadeTitle = memory && !ownTitle(memory) && text?.title === memory.title;
    newMemory({ workspace, private: true }).edit({ ...text, ...(isMadeTitle && { title: '' }) });
    draft.discard();
  }
  return (
    <Callout tone="danger" title="This memory was deleted or taken back while you typed">
      <div className="row wrap callout-actions">
        <Button size="small" onClick={keep}>
          Save as a new memory
        </Button>
        <Button size="small" onClick={() => draft.discard()}>
          Discard my text
        </Button>
      </div>
    </Callout>
  );
}

function TrashNotice({ memory, isLocked }: { memory: Memory; isLocked: boolean }): ReactNode {
  const { id, trashed_at } = memory;
  if (!trashed_at) return null;
  return (
    <Callout
      tone="warning"
      action={
        <Button size="small" onClick={() => attempt(() => restoreMemories([id]))}>
          Restore
        </Button>
      }
    >
      Moved to the trash <RelativeTime at={trashed_at} />.{!isLocked && ' Editing its text brings it back.'}
    </Callout>
  );
}

/** Escape leaves a field first, and closes the panel the next time. */
function leaveField(event: KeyboardEvent<HTMLElement>): void {
  const { key, target, currentTarget, defaultPrevented, nativeEvent } = event;
  if (key !== 'Escape' || defaultPrevented || nativeEvent.isComposing || !(target instanceof Element)) return;
  if (!currentTarget.contains(target) || !target.matches('input, textarea, select, [contenteditable]'))
    return;
  event.preventDefault();
  focusPanel();
}

export function MemoryPanel({ memoryId }: { memoryId: string }): ReactNode {
  const draft = useDraft(memoryId);
  const memory = useStore(draft.state, (state) => state.memory);
  const hasText = useStore(draft.state, ({ text }) => text !== undefined);
  const failure = useStore(draft.state, (state) => state.failure);
  const isGone = useStore(
    draft.state,
    (state) => state.isSaved && state.failure?.code === 'MEMORY_NOT_FOUND',
  );
  const isTrashed = useStore(draft.state, (state) => state.isSaved && !!state.memory?.trashed_at);
  // A field that the person is in stays theirs, whatever happens to the memory during a pause.
  const [isInField, setInField] = useState(false);
  const isLocked = isTrashed && !isInField;
  function followFocus({ type, target, relatedTarget }: FocusEvent): void {
    // Turning to another window blurs the field, and leaves it the active one.
    const next = type === 'focus' || target === document.activeElement ? target : relatedTarget;
    setInField(!isLocked && isField(next) && !!next?.closest('.memory'));
  }
  useCountedReading(memory?.id);
  useEffect(() => {
    if (document.activeElement === document.body) focusPanel();
  }, []);

  return (
    <>
      <PanelHeader draft={draft} memory={isGone ? undefined : memory} />
      {isGone ? (
        <EmptyState
          icon={FileQuestion}
          title="This memory is not here"
          description="It was deleted permanently or taken back, or it has not reached this device yet."
        />
      ) : (
        <div className="memory" onKeyDown={leaveField} onFocus={followFocus} onBlur={followFocus}>
          <div className="memory-notices">
            {hasText ? <UnsavedNotice draft={draft} /> : <FailureNote failure={failure} />}
            {memory && <TrashNotice memory={memory} isLocked={isLocked} />}
            {memory?.meta.placeholder === true && !memory.content && (
              <Callout>Something links here, but it was not in the import.</Callout>
            )}
            {memory && failure?.code !== 'MEMORY_NOT_FOUND' && (
              <Slots kind="memoryNotices" memoryId={memoryId} />
            )}
          </div>
          {hasText && <MemoryText draft={draft} isLocked={isLocked} />}
          {memory && (
            <>
              {!memory.trashed_at && <Relationships draft={draft} memory={memory} />}
              <Properties {...{ draft, memory, isLocked }} />
              {!memory.trashed_at && <Slots kind="memorySections" memoryId={memoryId} />}
              <Details {...{ draft, memory, isLocked }} />
            </>
          )}
        </div>
      )}
    </>
  );
}

import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { MAX_TITLE_LENGTH } from '../../shared/limits';
import { ownTitle } from '../../shared/title';
import { hasMod } from '../app/keys';
import { Button, FailureNote, Kbd } from '../kit';
import { createEditor } from './code-mirror';
import type { Draft, Text } from './draft';
import { useDraft } from './drafts';
import { SaveStatus } from './panel-header';
import './editor.css';

function Fields({ draft, text }: { draft: Draft; text: Text }): ReactNode {
  const [hasTitle] = useState(ownTitle(text) !== '');
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!host.current) return;
    const editor = createEditor(host.current, draft);
    editor.focus('end');
    return editor.destroy;
  }, [draft]);
  return (
    <>
      {hasTitle && (
        <input
          className="memory-title"
          aria-label="Title"
          dir="auto"
          maxLength={MAX_TITLE_LENGTH}
          value={text.title}
          onChange={({ target }) => draft.edit({ title: target.value })}
        />
      )}
      <div ref={host} className="memory-editor" />
    </>
  );
}

/** A memory's text in the place of a row. It saves as the panel does. */
export function InlineEditor({ memoryId, onDone }: { memoryId: string; onDone: () => void }): ReactNode {
  const draft = useDraft(memoryId);
  const { text, failure } = useStore(draft.state);
  const finish = (): void => void draft.endBurst().then(onDone);
  // Before the text's own keys, which would take Mod+Enter for a new line. An open list of completions keeps its Escape.
  function onKey(event: KeyboardEvent): void {
    const isCompleting = !!event.currentTarget.querySelector('.cm-tooltip-autocomplete');
    const isDone = event.key === 'Escape' ? !isCompleting : event.key === 'Enter' && hasMod(event);
    if (!isDone || event.nativeEvent.isComposing) return;
    event.preventDefault();
    event.stopPropagation();
    finish();
  }
  return (
    <div
      className="inline-editor"
      onFocus={() => draft.setFocused(true)}
      onBlur={({ currentTarget, relatedTarget }) => draft.setFocused(currentTarget.contains(relatedTarget))}
      onKeyDownCapture={onKey}
    >
      {text && <Fields draft={draft} text={text} />}
      <FailureNote failure={failure} />
      <div className="row between">
        <SaveStatus draft={draft} />
        <Button size="small" onClick={finish}>
          Done <Kbd shortcut="escape" />
        </Button>
      </div>
    </div>
  );
}

import { Eye, PenLine } from 'lucide-react';
import { lazy, useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useStore } from 'zustand';
import { MAX_TITLE_LENGTH } from '../../shared/limits';
import { titleFromContent } from '../../shared/title';
import { Boundary } from '../app/boundary';
import { useCommands } from '../app/commands';
import { focusPanel } from '../app/navigation';
import { usePreference } from '../app/preferences';
import { authorInWords, RelativeTime, Segmented } from '../kit';
import { createEditor } from './code-mirror';
import type { Draft } from './draft';

const Preview = lazy(async () => ({ default: (await import('./preview')).Preview }));

const MODES = [
  { value: 'write', label: 'Write' },
  { value: 'preview', label: 'Preview' },
] as const;
type Mode = (typeof MODES)[number]['value'];

/** The title and the content. A memory in the trash can only be read. */
export function MemoryText({ draft, isLocked }: { draft: Draft; isLocked: boolean }): ReactNode {
  const { text, memory } = useStore(draft.state);
  const [isNew] = useState(!memory);
  const [preferred] = usePreference<Mode>('editor.mode', 'write');
  const [chosen, setChosen] = useState(isNew ? 'write' : preferred);
  const mode = isLocked ? 'preview' : chosen;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<ReturnType<typeof createEditor>>(undefined);

  useEffect(() => {
    if (!host.current) return;
    editor.current = createEditor(host.current, draft);
    return editor.current.destroy;
  }, [draft]);

  function write(): void {
    flushSync(() => setChosen('write'));
    editor.current?.focus();
  }
  function preview(): void {
    setChosen('preview');
    focusPanel();
  }
  const shared = { group: 'Memory', when: () => !isLocked };
  useCommands([
    { ...shared, id: 'memory.edit', title: 'Edit the text', icon: PenLine, shortcut: 'e', run: write },
    {
      ...shared,
      id: 'memory.preview',
      title: 'Write or preview',
      icon: Eye,
      shortcut: 'mod+e',
      run: mode === 'write' ? preview : write,
    },
  ]);

  function onTitleKey(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.nativeEvent.isComposing) return;
    event.preventDefault();
    write();
  }

  if (!text) return null;
  return (
    <div
      className="memory-text"
      onFocus={() => draft.setFocused(true)}
      onBlur={({ currentTarget, relatedTarget }) => draft.setFocused(currentTarget.contains(relatedTarget))}
    >
      <textarea
        className="memory-title"
        aria-label="Title"
        dir="auto"
        rows={1}
        autoFocus={isNew}
        readOnly={isLocked}
        maxLength={MAX_TITLE_LENGTH}
        placeholder={text.content.trim() ? titleFromContent(text.content) : 'Title'}
        value={text.title}
        onChange={({ target }) => draft.edit({ title: target.value.replace(/[\r\n]+/g, ' ') })}
        onKeyDown={onTitleKey}
      />
      <div className="row between">
        <p className="muted small truncate">
          {memory ? (
            <>
              {authorInWords(memory.updated_by)} · <RelativeTime at={memory.updated_at} />
            </>
          ) : (
            'It saves as you type.'
          )}
        </p>
        {!isLocked && (
          <Segmented
            label="View"
            value={mode}
            options={MODES}
            onChange={setChosen}
            onPick={(picked) => picked === 'write' && write()}
          />
        )}
      </div>
      <div ref={host} className="memory-editor" hidden={mode !== 'write'} />
      {mode === 'preview' && (
        <Boundary>
          <Preview draft={draft} content={text.content} />
        </Boundary>
      )}
    </div>
  );
}

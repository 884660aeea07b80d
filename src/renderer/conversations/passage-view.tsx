import { BookmarkPlus } from 'lucide-react';
import { useRef, useSyncExternalStore, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { useAction } from '../api/use-action';
import { Badge, Button, fullTime, MemoryLink } from '../kit';
import { rememberPassage } from './remember';
import { speakerOf } from './words';

function onSelection(changed: () => void): () => void {
  document.addEventListener('selectionchange', changed);
  return () => document.removeEventListener('selectionchange', changed);
}

/** The part of the selection that lies in the element. A triple click reaches past its end. */
function selectedIn(element: Element | null): string {
  const selection = getSelection();
  if (!element || !selection?.rangeCount || selection.isCollapsed) return '';
  const range = selection.getRangeAt(0).cloneRange();
  if (!range.intersectsNode(element)) return '';
  if (!element.contains(range.startContainer)) range.setStart(element, 0);
  if (!element.contains(range.endContainer)) range.setEnd(element, element.childNodes.length);
  return range.toString().trim();
}

interface Props {
  passage: Output<'get_conversation'>['passages'][number];
  client: string;
  isMarked: boolean;
}

export function PassageView({ passage, client, isMarked }: Props): ReactNode {
  const text = useRef<HTMLParagraphElement>(null);
  const selected = useSyncExternalStore(onSelection, () => selectedIn(text.current));
  const remember = useAction(() =>
    rememberPassage({ passage_id: passage.id, content: selected || undefined }),
  );
  return (
    <li
      className="passage"
      data-id={passage.id}
      data-role={passage.role}
      aria-current={isMarked || undefined}
    >
      <div className="row">
        <strong>{speakerOf(passage, client)}</strong>
        <time className="grow small muted truncate" dateTime={passage.at}>
          {fullTime(passage.at)}
        </time>
        <Button
          size="small"
          variant={selected ? 'secondary' : 'ghost'}
          icon={BookmarkPlus}
          busy={remember.pending}
          // A press must not take the selection away.
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => remember.start()}
        >
          {selected ? 'Remember selection' : 'Remember'}
        </Button>
      </div>
      <p ref={text} className="passage-text" dir="auto">
        {passage.text}
      </p>
      {passage.memories.length > 0 && (
        <ul className="plain-list passage-memories" aria-label="Memories stored here">
          {passage.memories.map((memory) => (
            <li key={memory.id} className="row">
              <Badge tone="success">Memory</Badge>
              <MemoryLink memory={memory} />
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}

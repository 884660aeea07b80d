import { PencilLine } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import type { Input } from '../../shared/operations';
import type { Conflict } from '../../shared/operations/conflicts';
import { useAction } from '../api/use-action';
import { openMemory } from '../app/navigation';
import { toast } from '../app/toasts';
import { Button, confirm, MemoryLink, showDialog } from '../kit';
import { newChangeset } from '../undo/undo';
import { MergeDialog } from './merge-dialog';
import { Versions } from './versions';

type Choice = Pick<Input<'resolve_conflict'>, 'keep' | 'title' | 'content' | 'summary'>;

async function resolve({ memory_id, current, other }: Conflict, choice: Choice): Promise<void> {
  const compared = { current_revision: current?.revision, other_revision: other.revision };
  const { run, undo } = newChangeset();
  const { memory } = await run('resolve_conflict', { memory_id, ...compared, ...choice });
  if (!memory) return toast('Discarded');
  toast(current ? 'Conflict resolved' : 'Kept as a new memory', {
    detail: current ? 'Both versions stay in its history.' : undefined,
    action: { label: 'Open', run: () => openMemory(memory.id) },
    undo,
  });
}

const confirmDiscard = (): Promise<boolean> =>
  confirm({
    title: 'Discard your edit?',
    description: 'This device holds the only copy of it.',
    action: 'Discard',
    danger: true,
  });

export function ConflictCard({ conflict }: { conflict: Conflict }): ReactNode {
  const { memory_id, title, current } = conflict;
  const headingId = useId();
  const keep = useAction(async (side: 'current' | 'other') => {
    if (current || side === 'other' || (await confirmDiscard())) await resolve(conflict, { keep: side });
  });
  // The dialog outlives this card, so that what is typed survives a conflict that is settled elsewhere meanwhile.
  const editMerge = (): void =>
    void showDialog((close) => (
      <MergeDialog
        conflict={conflict}
        onSave={(text) => resolve(conflict, { keep: 'merge', ...text })}
        onClose={close}
      />
    ));
  const button = (side: 'current' | 'other', label: string): ReactNode => (
    <Button aria-disabled={keep.pending} onClick={() => keep.pending || keep.start(side)}>
      {label}
    </Button>
  );

  return (
    <section className="section" aria-labelledby={headingId}>
      <div className="section-heading">
        <h2 id={headingId} className="grow truncate">
          {current ? <MemoryLink memory={{ id: memory_id, title }} /> : title}
        </h2>
        {current && (
          <Button icon={PencilLine} onClick={editMerge}>
            Edit a merge…
          </Button>
        )}
      </div>
      <Versions
        conflict={conflict}
        currentAction={button('current', current ? 'Keep current' : 'Discard my edit')}
        otherAction={button('other', current ? 'Keep other' : 'Keep as a new memory')}
      />
    </section>
  );
}

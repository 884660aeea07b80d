import { ArrowRight, CircleCheck, Link2, Merge } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { run } from '../api/client';
import { attempt, toast } from '../app/toasts';
import { Badge, Button, Card, EmptyState, inWords } from '../kit';
import { newChangeset, viewStep } from '../undo/undo';
import { Excerpt } from './excerpt';
import { askToMerge } from './merge-dialog';

type Pair = Output<'find_duplicates'>['pairs'][number] & { relationship_type?: string };

interface PairListProps {
  kind: 'duplicate' | 'link';
  about: string;
  pairs: Pair[];
  /** A dismissal changes no memory, so the list does not hear of it by itself. */
  onDismiss: () => void;
}

async function link({ from, to, relationship_type = 'RELATED_TO' }: Pair): Promise<void> {
  const change = newChangeset();
  await change.run('create_relationship', {
    from_memory_id: from.id,
    to_memory_id: to.id,
    relationship_type,
  });
  toast('Linked', { undo: change.undo });
}

export function PairList({ kind, about, pairs, onDismiss }: PairListProps): ReactNode {
  async function dismiss({ from, to }: Pair, undo = false): Promise<void> {
    await run('dismiss_suggestion', { kind, memory_ids: [from.id, to.id], undo });
    onDismiss();
  }
  const dismissWithUndo = (pair: Pair): void =>
    attempt(async () => {
      await dismiss(pair);
      toast('Dismissed', {
        undo: viewStep(
          'the dismissal',
          () => dismiss(pair, true),
          () => dismiss(pair),
        ),
      });
    });

  if (pairs.length === 0) {
    return kind === 'link' ? (
      <EmptyState
        icon={CircleCheck}
        title="No links to suggest"
        description="Memories that seem related and are not linked are listed here."
      />
    ) : (
      <EmptyState
        icon={CircleCheck}
        title="No duplicates"
        description="Memories that say nearly the same are listed here."
      />
    );
  }
  return (
    <>
      <p className="muted">{about}</p>
      <div className="stack" role="list">
        {pairs.map((pair) => (
          <Card rows key={`${pair.from.id} ${pair.to.id}`} role="listitem">
            <div className="review-pair">
              <Excerpt memory={pair.from} />
              <Excerpt memory={pair.to} />
            </div>
            <div className="row wrap">
              {pair.relationship_type && <Badge icon={ArrowRight}>{inWords(pair.relationship_type)}</Badge>}
              <span className="grow small muted">{pair.reason}</span>
              <Button size="small" variant="ghost" onClick={() => dismissWithUndo(pair)}>
                Dismiss
              </Button>
              {kind === 'link' ? (
                <Button size="small" icon={Link2} onClick={() => attempt(() => link(pair))}>
                  Link
                </Button>
              ) : (
                <Button
                  size="small"
                  icon={Merge}
                  onClick={() => attempt(() => askToMerge([pair.from.id, pair.to.id]))}
                >
                  Merge…
                </Button>
              )}
            </div>
          </Card>
        ))}
      </div>
    </>
  );
}

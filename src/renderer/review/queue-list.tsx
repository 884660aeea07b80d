import { Archive, ArrowUp, Check, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import type { ReviewQueue } from '../../shared/operations/review';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { attempt, toast } from '../app/toasts';
import { Button, Card, EmptyState, RelativeTime } from '../kit';
import { finalStep, newChangeset } from '../undo/undo';
import { Excerpt } from './excerpt';

type Candidate = Output<'review_memories'>['memories'][number];

const NOTHING: Record<ReviewQueue, [title: string, description: string]> = {
  due: ['Nothing is due', 'A memory comes up here after a week or two without use.'],
  fading: ['Nothing is fading', 'Memories that have gone unused for months are listed here.'],
  promotable: ['Nothing to promote yet', 'A memory is proposed once it has been used again and again.'],
};

function setStatus(memories: readonly Candidate[], status: 'archived' | 'promoted'): void {
  attempt(async () => {
    const change = newChangeset();
    const { changed_ids } = await change.run('change_memories', {
      memory_ids: memories.map(({ id }) => id),
      status,
    });
    toast(`${plural(changed_ids.length, 'memory')} ${status}`, { undo: change.undo });
  });
}

const keep = ({ id }: Candidate): void =>
  attempt(async () => {
    await run('observe_memory_usage', { memory_ids: [id] });
    finalStep('counting a use');
  });

export function QueueList({
  queue,
  about,
  memories,
}: {
  queue: ReviewQueue;
  about: string;
  memories: Candidate[];
}): ReactNode {
  const [title, description] = NOTHING[queue];
  if (memories.length === 0) return <EmptyState icon={CircleCheck} title={title} description={description} />;
  const [verb, icon, status] =
    queue === 'promotable'
      ? (['Promote', ArrowUp, 'promoted'] as const)
      : (['Archive', Archive, 'archived'] as const);
  return (
    <>
      <div className="row wrap">
        <p className="grow muted">{about}</p>
        {queue !== 'due' && memories.length > 1 && (
          <Button size="small" onClick={() => setStatus(memories, status)}>
            {verb} these {memories.length}
          </Button>
        )}
      </div>
      <Card rows role="list">
        {memories.map((memory) => (
          <div key={memory.id} className="review-row" role="listitem">
            <Excerpt memory={memory}>
              <span className="small muted numeric">
                Score {memory.decay_score.toFixed(2)} · {plural(memory.use_count, 'use')} · last used{' '}
                <RelativeTime at={memory.last_used} />
              </span>
            </Excerpt>
            <div className="row">
              {queue !== 'promotable' && (
                <Button size="small" icon={Check} onClick={() => keep(memory)}>
                  Keep
                </Button>
              )}
              <Button size="small" icon={icon} onClick={() => setStatus([memory], status)}>
                {verb}
              </Button>
            </div>
          </div>
        ))}
      </Card>
    </>
  );
}

import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { attempt, toast } from '../app/toasts';
import { Button, Card, EmptyState, MemoryLink } from '../kit';
import { changeMemories } from '../list/actions';
import { viewStep } from '../undo/undo';

type Offers = Output<'list_scope_offers'>;

export const countOffers = ({ from_chat, for_projects }: Offers): number =>
  for_projects.length + Math.min(1, from_chat.memory_ids.length);

async function dismiss(memory_ids: string[]): Promise<void> {
  const settle = (undo: boolean): Promise<unknown> => run('dismiss_scope_offers', { memory_ids, undo });
  await settle(false);
  const undo = viewStep(
    'leaving memories where they are',
    () => settle(true),
    () => settle(false),
  );
  toast(`Left ${plural(memory_ids.length, 'memory')} in place`, { undo });
}

function FromChat({ memory_ids: ids, latest }: Offers['from_chat']): ReactNode {
  const makePersonal = useAction(() =>
    changeMemories(ids, { scope: 'personal' }, (memories) => `Made ${memories} personal`),
  );
  return (
    <Card rows role="listitem">
      <div className="stack">
        <p>
          Chat clients stored {plural(ids.length, 'memory')} as global before there was a personal scope, so
          every project sees {ids.length > 1 ? 'them' : 'it'}.
        </p>
        <div>
          {latest.map((memory) => (
            <div key={memory.id} className="row">
              <MemoryLink memory={memory} />
            </div>
          ))}
          {ids.length > latest.length && <p className="small muted">and {ids.length - latest.length} more</p>}
        </div>
      </div>
      <div className="row wrap">
        <span className="grow" />
        <Button size="small" variant="ghost" onClick={() => attempt(() => dismiss(ids))}>
          Keep global
        </Button>
        <Button size="small" busy={makePersonal.pending} onClick={() => makePersonal.start()}>
          Make {ids.length > 1 ? 'all ' : ''}personal
        </Button>
      </div>
    </Card>
  );
}

export function ScopeOffers({ about, offers }: { about: string; offers: Offers }): ReactNode {
  if (countOffers(offers) === 0)
    return (
      <EmptyState
        icon={CircleCheck}
        title="Nothing seems out of place"
        description="A personal memory that names a project is offered to it here."
      />
    );
  return (
    <>
      <p className="muted">{about}</p>
      <div className="stack" role="list">
        {offers.from_chat.memory_ids.length > 0 && <FromChat {...offers.from_chat} />}
        {offers.for_projects.map(({ memory, workspace: { id, name } }) => (
          <Card key={memory.id} role="listitem" className="row wrap">
            <span className="row grow">
              <MemoryLink memory={memory} />
            </span>
            <Button size="small" variant="ghost" onClick={() => attempt(() => dismiss([memory.id]))}>
              Keep personal
            </Button>
            <Button
              size="small"
              onClick={() =>
                attempt(() =>
                  changeMemories(
                    [memory.id],
                    { workspace: id },
                    (memories) => `Moved ${memories} to ${name}`,
                  ),
                )
              }
            >
              Move to {name}
            </Button>
          </Card>
        ))}
      </div>
    </>
  );
}

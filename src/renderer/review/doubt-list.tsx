import { CircleCheck, Replace } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { attempt, toast } from '../app/toasts';
import { Button, Card, EmptyState, inWords, RelativeTime } from '../kit';
import { newChangeset } from '../undo/undo';
import { Excerpt } from './excerpt';
import './review.css';

type Doubt = Output<'list_doubts'>['doubts'][number];

async function settle({ older, newer }: Doubt, verdict: 'replace' | 'both_true'): Promise<void> {
  const change = newChangeset();
  await change.run('settle_doubt', { older_id: older.id, newer_id: newer.id, verdict });
  toast(verdict === 'replace' ? 'Marked as replaced' : 'Both are kept as true', { undo: change.undo });
}

export function DoubtList({ about, doubts }: { about: string; doubts: Doubt[] }): ReactNode {
  if (doubts.length === 0)
    return (
      <EmptyState
        icon={CircleCheck}
        title="No doubts"
        description="A memory is listed here when a newer one seems to replace it."
      />
    );
  return (
    <>
      <p className="muted">{about}</p>
      <DoubtCards doubts={doubts} />
    </>
  );
}

export function DoubtCards({ doubts }: { doubts: Doubt[] }): ReactNode {
  return (
    <div className="stack" role="list">
      {doubts.map((doubt) => (
        <Card rows key={doubt.older.id} role="listitem">
          <div className="review-pair">
            {(['older', 'newer'] as const).map((age) => (
              <Excerpt key={age} memory={doubt[age]}>
                <span className="small muted">
                  {inWords(age)} · written <RelativeTime at={doubt[age].created_at} />
                </span>
              </Excerpt>
            ))}
          </div>
          <div className="row wrap">
            <span className="grow small muted">Does the newer replace the older?</span>
            <Button size="small" variant="ghost" onClick={() => attempt(() => settle(doubt, 'both_true'))}>
              Both are true
            </Button>
            <Button size="small" icon={Replace} onClick={() => attempt(() => settle(doubt, 'replace'))}>
              Replace
            </Button>
          </div>
        </Card>
      ))}
    </div>
  );
}

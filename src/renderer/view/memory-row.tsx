import { Lock, User } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { run } from '../api/client';
import { attempt, toast } from '../app/toasts';
import { Badge, Button, HitBadges, previewOf, ThumbButtons, TypeIcon, withoutMarks } from '../kit';
import { setTrashed, useCorrections } from './corrections';
import { useMayWrite } from './host-bridge';
import { MemoryDetail } from './memory-detail';
import type { Card, RecalledHit } from './recall';

/** A rating cannot be taken back here, but this one teaches nothing. */
const NEUTRAL = 3;

function Rating({ id, title }: Card): ReactNode {
  const [rating, setRating] = useState<number | null>(null);
  async function rate(given: number | null): Promise<void> {
    const { recorded } = await run('give_feedback', { memory_id: id, rating: given ?? NEUTRAL });
    if (recorded) setRating(given);
    else toast('Learning is turned off, so the rating was not kept', { tone: 'info' });
  }
  return <ThumbButtons label={title} rating={rating} onRate={(given) => attempt(() => rate(given))} />;
}

interface Props {
  id: string;
  /** Undefined if it has gone since the recall. */
  card: Card | undefined;
  /** Neither is there for a neighbour. */
  hit?: RecalledHit;
  rank?: number;
  isOpen: boolean;
  onOpen: (id: string | undefined) => void;
}

export function MemoryRow({ id, card, hit, rank, isOpen, onOpen }: Props): ReactNode {
  const mayWrite = useMayWrite();
  const [wasTrashedHere, setTrashedHere] = useState(false);
  const isUnsaved = useCorrections((all) => !!all[id]);
  const trash = (trashed: boolean): void =>
    attempt(() => setTrashed(id, trashed).then(() => setTrashedHere(trashed)));
  const shown = card ?? (isUnsaved ? hit : undefined);
  const number = <span className="view-rank">{rank ?? '+'}</span>;
  if (!shown)
    return (
      <li className="view-row row muted">
        {number}
        <span className="grow">
          {wasTrashedHere ? 'Moved to the trash.' : 'This memory is no longer here.'}
        </span>
        {wasTrashedHere && (
          <Button size="small" onClick={() => trash(false)}>
            Undo
          </Button>
        )}
      </li>
    );
  // A recall quotes the part of a long text that matched.
  const preview = previewOf(hit?.updated_at === card?.updated_at && hit ? hit : shown);
  return (
    <li className="view-row">
      <div className="row">
        {number}
        <button
          type="button"
          className="memory-link"
          aria-expanded={isOpen}
          onClick={() => onOpen(isOpen ? undefined : id)}
        >
          <TypeIcon type={shown.type} />
          <span className="truncate" dir="auto">
            {withoutMarks(shown.title)}
          </span>
        </button>
        {shown.private && <Badge icon={Lock}>Private</Badge>}
        {shown.author && <Badge icon={User}>{shown.author}</Badge>}
        {hit && <HitBadges hit={hit} />}
        {isUnsaved && !isOpen && <Badge tone="warning">Not saved</Badge>}
        <span className="grow" />
        {hit && mayWrite && <Rating {...shown} />}
      </div>
      {!isOpen && preview && (
        <p className="view-line muted truncate" dir="auto">
          {preview}
        </p>
      )}
      {isOpen && !!hit?.why?.length && <p className="view-line muted small">{hit.why.join(' · ')}</p>}
      {isOpen && <MemoryDetail id={id} onOpen={onOpen} onTrash={() => trash(true)} />}
    </li>
  );
}

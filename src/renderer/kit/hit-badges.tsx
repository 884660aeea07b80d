import type { ReactNode } from 'react';
import type { Hit } from '../../shared/operations/recall';
import type { Outdated } from '../../shared/outdated';
import { Badge } from './feedback';

const OUTDATED_LABELS: Record<Outdated['reason'], string> = {
  newer: 'Replaced',
  expired: 'Expired',
  failed: 'Tried, and failed',
  file_moved: 'Its file has moved',
  file_gone: 'Its file is gone',
  other_branch: 'From another branch',
};

export const outdatedInWords = ({ reason, guessed }: Outdated): string =>
  guessed ? 'Probably replaced' : OUTDATED_LABELS[reason];

/** What a recall says of a memory beside its text. */
export function HitBadges({ hit }: { hit: Partial<Hit> }): ReactNode {
  return (
    <>
      {hit.outdated && <Badge tone="warning">{outdatedInWords(hit.outdated)}</Badge>}
      {hit.done && <Badge tone="success">Done</Badge>}
      {hit.due && <Badge>{hit.due}</Badge>}
      {hit.contradicts && <Badge tone="danger">Contradicted</Badge>}
      {hit.solved_by && <Badge tone="success">Solved</Badge>}
    </>
  );
}

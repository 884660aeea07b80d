import type { ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { authorInWords, Button, Callout } from '../kit';

export function ConflictNotice({ memoryId }: { memoryId: string }): ReactNode {
  const { data } = useQuery(
    'list_conflicts',
    { memory_id: memoryId },
    { refresh: ({ memories }) => memories.includes(memoryId) },
  );
  const conflict = data?.conflicts.find(({ memory_id }) => memory_id === memoryId);
  if (!conflict) return null;
  return (
    <Callout
      tone="warning"
      title="Two edits overlap"
      action={
        <Button size="small" onClick={() => navigate('conflicts', { of: memoryId })}>
          Compare
        </Button>
      }
    >
      The other version is by {authorInWords(conflict.other.created_by).replace(/^You/, 'you')}.
    </Callout>
  );
}

/** Who sees a memory, and whose it is. */
import { Lock, User, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { describeAudience, PERSONAL } from '../../shared/scopes';
import { useQuery } from '../api/use-query';
import { attempt } from '../app/toasts';
import { Button } from '../kit';
import { setPrivate } from '../list/actions';

/** In the memory panel. */
export function AudienceLine({ memoryId }: { memoryId: string }): ReactNode {
  const { data, loading } = useQuery('get_memory', {
    memory_id: memoryId,
    include_relationships: false,
    include_trashed: true,
    count_use: false,
  });
  if (!data || loading) return null;
  const { memory, shared_with: teams = [] } = data;
  const Icon = teams.length ? Users : memory.private ? Lock : User;
  const isPersonal = memory.workspace === PERSONAL;
  const state = isPersonal ? 'Personal. ' : memory.private ? 'Private. ' : '';
  return (
    <div className="audience-line small muted">
      <Icon />
      <span className="grow">
        {memory.author && `By ${memory.author}. `}
        {state}
        {describeAudience(teams)}
      </span>
      {!isPersonal && !memory.trashed_at && (
        <Button
          size="small"
          variant="ghost"
          onClick={() => attempt(() => setPrivate([memory.id], !memory.private))}
        >
          {memory.private ? 'Stop keeping private' : 'Make private'}
        </Button>
      )}
    </div>
  );
}

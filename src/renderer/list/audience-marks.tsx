import { Lock, User, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import type { MemoryCard } from '../../shared/memory';
import { describeAudience } from '../../shared/scopes';
import { useQuery } from '../api/use-query';
import { Badge } from '../kit';

/** Beside a title in a list. */
export function AudienceMarks({ memory }: { memory: MemoryCard }): ReactNode {
  const { audiences = [] } = useQuery('list_audiences', {}).data ?? {};
  const teams = memory.private
    ? undefined
    : audiences.find(({ workspace }) => workspace === memory.workspace)?.teams;
  return (
    <>
      {memory.private && <Lock className="list-pin muted" role="img" aria-label="Private" />}
      {teams && <Users className="list-pin muted" role="img" aria-label={describeAudience(teams)} />}
      {memory.author && <Badge icon={User}>{memory.author}</Badge>}
    </>
  );
}

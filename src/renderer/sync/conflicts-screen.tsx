import { GitMerge } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { MAX_PAGE_SIZE } from '../../shared/limits';
import { plural } from '../../shared/plural';
import { useQuery } from '../api/use-query';
import { navigate, useRoute } from '../app/navigation';
import { Button, EmptyState, Loaded, Page } from '../kit';
import { ConflictCard } from './conflict-card';

const PAGE = 20;

export function ConflictsScreen(): ReactNode {
  const memory_id = useRoute(({ params }) => params.of);
  const [limit, setLimit] = useState(PAGE);
  const query = useQuery('list_conflicts', { memory_id, limit });
  const total = query.data?.total ?? 0;
  return (
    <Page
      title="Conflicts"
      width="wide"
      subtitle={total > 0 && !memory_id && plural(total, 'memory')}
      actions={memory_id && <Button onClick={() => navigate('conflicts')}>Show all conflicts</Button>}
    >
      <Loaded query={query}>
        {({ conflicts }) =>
          conflicts.length === 0 ? (
            <EmptyState
              icon={GitMerge}
              title={memory_id ? 'This memory has no conflict' : 'No conflicts'}
              description="Edits made apart are combined by themselves. Where two change the same words, both wait here until you choose."
            />
          ) : (
            <>
              {conflicts.map((conflict) => (
                <ConflictCard key={`${conflict.memory_id} ${conflict.other.revision}`} conflict={conflict} />
              ))}
              {limit < Math.min(total, MAX_PAGE_SIZE) && (
                <Button className="conflicts-more" onClick={() => setLimit(limit + PAGE)}>
                  Show more
                </Button>
              )}
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

import { GitMerge } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../shared/plural';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { Button, Card, FailureNote, Section, SettingsRow } from '../kit';
import { DoubtCards } from '../review/doubt-list';
import { useHeldWhileEditing } from './editing';

const DOUBTS_SHOWN = 3;

/** The conflicts and doubts, which wait until the person decides. */
export function Decisions(): ReactNode {
  const conflicts = useHeldWhileEditing(useQuery('count_news', {}).data?.conflicts) ?? 0;
  const query = useQuery('list_doubts', { scope: 'all', limit: DOUBTS_SHOWN }, { refresh: 'records' });
  const { doubts = [], total = 0 } = useHeldWhileEditing(query.data) ?? {};
  if (conflicts + total === 0) return <FailureNote failure={query.error} />;
  return (
    <Section title="To decide" count={conflicts + total}>
      {conflicts > 0 && (
        <Card rows>
          <SettingsRow
            icon={GitMerge}
            label={plural(conflicts, 'conflict')}
            description="Two edits changed the same words. Both are kept until you choose."
          >
            <Button size="small" onClick={() => navigate('conflicts')}>
              Compare
            </Button>
          </SettingsRow>
        </Card>
      )}
      {total > 0 && <DoubtCards doubts={doubts} />}
      {total > doubts.length && (
        <Button className="today-more" size="small" variant="ghost" onClick={() => navigate('review/doubts')}>
          All {plural(total, 'doubt')}
        </Button>
      )}
    </Section>
  );
}

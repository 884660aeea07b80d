import type { ReactNode } from 'react';
import { describeColleagueChange } from '../../shared/colleague-words';
import { useQuery } from '../api/use-query';
import { Card, RelativeTime, Section } from '../kit';

const DAYS = 7;
const MAX_SHOWN = 5;

/** What colleagues deleted permanently or took back, which leaves no memory to list. */
export function Removals(): ReactNode {
  const { data } = useQuery('list_colleague_changes', { days: DAYS, limit: 200 }, { refresh: 'records' });
  const gone = data?.changes.filter(({ action }) => action === 'deleted' || action === 'took_back') ?? [];
  if (gone.length === 0) return null;
  return (
    <Section title="Removed by colleagues this week" count={gone.length}>
      <Card rows>
        {gone.slice(0, MAX_SHOWN).map((change) => (
          <p key={change.changeset_id} className="row between">
            {describeColleagueChange(change)}
            <span className="muted small">
              <RelativeTime at={change.at} />
            </span>
          </p>
        ))}
      </Card>
    </Section>
  );
}

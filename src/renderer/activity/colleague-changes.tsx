import type { ReactNode } from 'react';
import type { ColleagueChange } from '../../shared/operations/review';
import { ColleagueEntry } from './colleague-entry';

export function ColleagueChanges({
  title,
  changes,
  action,
}: {
  title: string;
  changes: ColleagueChange[];
  action?: ReactNode;
}): ReactNode {
  if (changes.length === 0) return null;
  return (
    <section className="activity-day">
      <div className="row between">
        <h2 className="small muted">{title}</h2>
        {action}
      </div>
      <ol className="card plain-list" data-rows>
        {changes.map((change) => (
          <ColleagueEntry key={change.changeset_id} change={change} />
        ))}
      </ol>
    </section>
  );
}

import { Undo2, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { describeColleagueChange } from '../../shared/colleague-words';
import type { ColleagueChange } from '../../shared/operations/review';
import { useAction } from '../api/use-action';
import { Badge, Button, MemoryLink, RelativeTime } from '../kit';
import { confirmStep, takeBack } from '../undo/undo';

export function ColleagueEntry({ change }: { change: ColleagueChange }): ReactNode {
  const { changeset_id, at, is_rule, memories, total, undo } = change;
  const headline = describeColleagueChange(change);
  const undoing = useAction(async () => {
    if (await confirmStep('undo', { label: `what ${change.author} changed`, at, records: total }))
      await takeBack((run) => run('undo', { changeset_id }));
  });
  return (
    <li className="activity-entry">
      <span className="activity-mark" style={{ color: `var(--${is_rule ? 'orange' : 'violet'})` }}>
        <Users />
      </span>
      <div className="row">
        <p className="grow activity-headline">{is_rule ? <strong>{headline}</strong> : headline}</p>
        {undo === 'done' && <Badge>Undone</Badge>}
        {undo === 'possible' && (
          <Button
            size="small"
            variant="ghost"
            icon={Undo2}
            busy={undoing.pending}
            onClick={() => undoing.start()}
          >
            Undo
          </Button>
        )}
        <span className="small muted">
          <RelativeTime at={at} />
        </span>
      </div>
      {memories.length > 0 && (
        <ul className="plain-list activity-memories">
          {memories.map((memory) => (
            <li key={memory.id} className="row">
              <MemoryLink memory={memory} />
              {memory.trashed && <Badge>In the trash</Badge>}
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}

import { Activity as ActivityIcon, History } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Activity } from '../../shared/operations/activity';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { showRewindDialog } from '../backups/rewind-dialog';
import { Button, Callout, clientName, EmptyState, Loaded, Page, Pager, Segmented, Select } from '../kit';
import { ActivityEntry } from './activity-entry';
import { ColleagueChanges } from './colleague-changes';
import { isReminder } from './describe-call';
import './activity.css';

const PAGE_SIZE = 50;

const KINDS = [
  { value: 'all', label: 'All' },
  { value: 'recalls', label: 'Recalls' },
  { value: 'writes', label: 'Writes' },
  { value: 'failures', label: 'Misses' },
  { value: 'colleagues', label: 'Colleagues' },
] as const;
/** Above the calls. */
const LATEST_OF_COLLEAGUES = { days: 7, limit: 5 };

const longDate = new Intl.DateTimeFormat(undefined, { dateStyle: 'full' });

function dayInWords(instant: string): string {
  const day = new Date(instant);
  const today = new Date();
  if (day.toDateString() === today.toDateString()) return 'Today';
  today.setDate(today.getDate() - 1);
  return day.toDateString() === today.toDateString() ? 'Yesterday' : longDate.format(day);
}

function Days({ calls }: { calls: Activity[] }): ReactNode {
  return [...new Set(calls.map(({ at }) => dayInWords(at)))].map((day) => (
    <section key={day} className="activity-day">
      <h2 className="small muted">{day}</h2>
      <ol className="card plain-list" data-rows>
        {calls
          .filter(({ at }) => dayInWords(at) === day)
          .map((call) => (
            <ActivityEntry key={call.call_id} call={call} />
          ))}
      </ol>
    </section>
  ));
}

export function ActivityScreen(): ReactNode {
  const [view, setView] = useState({ client: '', kind: 'all' as (typeof KINDS)[number]['value'], offset: 0 });
  const { client, kind, offset } = view;
  const activity = useQuery('list_activity', {
    client: client || undefined,
    only: kind === 'all' || kind === 'colleagues' ? undefined : kind,
    limit: PAGE_SIZE,
    offset,
  });
  const clients = activity.data?.clients ?? [];
  const colleagues = useQuery(
    'list_colleague_changes',
    kind === 'colleagues' ? { limit: PAGE_SIZE, offset } : { limit: 1 },
  );
  const latest = useQuery(
    'list_colleague_changes',
    kind === 'all' && !client && !offset ? LATEST_OF_COLLEAGUES : null,
  ).data;
  const hasColleagues = !!colleagues.data?.changes.length || kind === 'colleagues';
  const turnTo = (start: number): void => setView({ ...view, offset: start });
  const pager = (hasMore: boolean): ReactNode => (
    <Pager
      onNewer={offset > 0 && (() => turnTo(offset - PAGE_SIZE))}
      onOlder={hasMore && (() => turnTo(offset + PAGE_SIZE))}
    />
  );

  const filters = (
    <>
      <Segmented
        label="Kind of call"
        value={kind}
        options={KINDS.filter(({ value }) => hasColleagues || value !== 'colleagues')}
        onChange={(chosen) => setView({ client, kind: chosen, offset: 0 })}
      />
      <Select
        aria-label="Client"
        className="activity-clients"
        value={client}
        options={[
          { value: '', label: 'All clients' },
          ...clients.map((name) => ({ value: name, label: clientName(name) })),
        ]}
        onChange={(chosen) => setView({ client: chosen, kind, offset: 0 })}
      />
      <Button icon={History} onClick={() => void showRewindDialog(client)}>
        Rewind…
      </Button>
    </>
  );

  if (kind === 'colleagues') {
    return (
      <Page title="Activity" actions={filters}>
        <Loaded query={colleagues}>
          {({ changes, has_more }) => (
            <>
              <ColleagueChanges title="What colleagues changed" changes={changes} />
              {pager(has_more)}
            </>
          )}
        </Loaded>
      </Page>
    );
  }
  const showAll = latest?.has_more && (
    <Button size="small" variant="ghost" onClick={() => setView({ client, kind: 'colleagues', offset: 0 })}>
      Show all
    </Button>
  );

  return (
    <Page title="Activity" actions={(clients.length > 0 || hasColleagues) && filters}>
      <ColleagueChanges title="From colleagues this week" changes={latest?.changes ?? []} action={showAll} />
      <Loaded query={activity}>
        {({ calls, has_more }) => (
          <>
            {calls.some(isReminder) && (
              <Callout>
                Thumbs teach reminders. After one thumb down a memory needs better evidence to be brought up,
                and after two its reminders stop.
              </Callout>
            )}
            <Days calls={calls} />
            {calls.length === 0 && clients.length > 0 && (
              <EmptyState
                icon={ActivityIcon}
                title="No such calls"
                description="Choose another kind or client."
              />
            )}
            {clients.length === 0 && !latest?.changes.length && (
              <EmptyState
                icon={ActivityIcon}
                title="No activity yet"
                description="What Claude and other clients store and recall shows here as it happens, for you to rate or undo."
              >
                <Button variant="primary" onClick={() => navigate('settings/clients')}>
                  Connect a client
                </Button>
              </EmptyState>
            )}
            {pager(has_more)}
          </>
        )}
      </Loaded>
    </Page>
  );
}

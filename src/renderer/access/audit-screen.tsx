import { ChevronLeft, ChevronRight, ScrollText } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { AUDIT_TYPES, type AuditEvent } from '../../shared/operations/access';
import { plural } from '../../shared/plural';
import { useQuery } from '../api/use-query';
import {
  Badge,
  EmptyState,
  IconButton,
  inWords,
  Loaded,
  Page,
  RelativeTime,
  Select,
  Table,
  type Tone,
} from '../kit';

const PAGE_SIZE = 100;

type Kind = AuditEvent['type'] | '';

const KINDS: { value: Kind; label: string }[] = [
  { value: '', label: 'All events' },
  ...AUDIT_TYPES.map((value) => ({ value, label: inWords(value) })),
];
const TONES: Partial<Record<Kind, Tone>> = {
  access_refused: 'danger',
  rate_limited: 'warning',
  recovery_attempt: 'accent',
};

export function AuditScreen(): ReactNode {
  const [{ kind, offset }, setView] = useState<{ kind: Kind; offset: number }>({ kind: '', offset: 0 });
  const query = useQuery('list_audit_events', { type: kind || undefined, limit: PAGE_SIZE, offset });
  const total = query.data?.total ?? 0;
  const turn = (pages: number): void => setView({ kind, offset: offset + pages * PAGE_SIZE });
  return (
    <Page
      title="Audit log"
      subtitle={query.data && plural(total, 'event')}
      width="wide"
      actions={
        <div className="row" data-repeats>
          <Select
            aria-label="Kind of event"
            value={kind}
            options={KINDS}
            onChange={(chosen) => setView({ kind: chosen, offset: 0 })}
          />
          {total > PAGE_SIZE && (
            <>
              <IconButton icon={ChevronLeft} label="Newer" disabled={offset === 0} onClick={() => turn(-1)} />
              <IconButton
                icon={ChevronRight}
                label="Older"
                disabled={offset + PAGE_SIZE >= total}
                onClick={() => turn(1)}
              />
            </>
          )}
        </div>
      }
    >
      <Loaded query={query}>
        {({ events }) =>
          events.length === 0 ? (
            <EmptyState
              icon={ScrollText}
              title="Nothing to report"
              description="Refused requests, changes to keys, exports and repairs are listed here. Memory text never is."
            />
          ) : (
            <Table
              label="Audit events"
              rows={events}
              rowKey={({ id }) => id}
              columns={[
                { header: 'Event', cell: ({ type }) => <Badge tone={TONES[type]}>{inWords(type)}</Badge> },
                { header: 'Source', cell: ({ source }) => source },
                { header: 'Endpoint', cell: ({ endpoint }) => <code>{endpoint}</code> },
                { header: 'Details', cell: ({ details }) => <span className="muted">{details}</span> },
                { header: 'Times', align: 'end', cell: ({ count }) => count.toLocaleString('en') },
                { header: 'When', align: 'end', cell: ({ at }) => <RelativeTime at={at} /> },
              ]}
            />
          )
        }
      </Loaded>
    </Page>
  );
}

import { CircleAlert, CircleCheck, Info, RefreshCw, TriangleAlert, Wrench } from 'lucide-react';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import type { Finding } from '../../shared/operations/health';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { navigate } from '../app/navigation';
import { toast } from '../app/toasts';
import { backUpNow } from '../backups/back-up';
import {
  Button,
  Callout,
  Card,
  FailureNote,
  inWords,
  Page,
  ProgressBar,
  RelativeTime,
  Section,
  Stats,
  WithCode,
} from '../kit';
import './health.css';
import { remedyInWindow } from '../kit/remedies';
import { showRecovery } from './recovery-dialog';

type Report = Output<'check_health'>;
type Remedy = NonNullable<Finding['action']>;

const MARKS = {
  ok: { icon: CircleCheck, tone: 'success' },
  info: { icon: Info, tone: 'neutral' },
  warning: { icon: TriangleAlert, tone: 'warning' },
  error: { icon: CircleAlert, tone: 'danger' },
} as const;

async function repair(): Promise<void> {
  const { recovery, unlinked } = await run('repair_store', {});
  if (recovery) void showRecovery(recovery);
  else
    toast('Rebuilt the tables and the full-text index', {
      detail: unlinked ? `Removed ${plural(unlinked, 'link')} to a missing memory` : undefined,
    });
}

const REMEDIES: Record<Remedy, { label: string } & ({ work: () => Promise<void> } | { path: string })> = {
  repair: { label: 'Repair', work: repair },
  backup: { label: 'Back up now', work: backUpNow },
  backups: { label: 'Show backups', path: 'backups' },
  sync: { label: 'Sync settings', path: 'settings/sync' },
  conflicts: { label: 'Show conflicts', path: 'conflicts' },
  clients: { label: 'Connect…', path: 'settings/clients' },
};

function FindingRow({
  finding,
  onRemedy,
}: {
  finding: Finding;
  onRemedy: (remedy: Remedy) => void;
}): ReactNode {
  const { area, severity, message, remediation, action } = finding;
  const { icon: Icon, tone } = MARKS[severity];
  return (
    <div className="finding" role="listitem" data-tone={tone}>
      <Icon role="img" aria-label={severity} aria-hidden={false} />
      <span className="finding-area">{inWords(area)}</span>
      <div className="finding-text">
        <p className={severity === 'ok' ? 'muted' : undefined}>
          <WithCode text={message} />
        </p>
        {remediation && (
          <p className="muted small">
            <WithCode text={remedyInWindow(remediation).text} />
          </p>
        )}
      </div>
      {action && (
        <Button
          size="small"
          variant={severity === 'error' ? 'primary' : 'secondary'}
          onClick={() => onRemedy(action)}
        >
          {REMEDIES[action].label}
        </Button>
      )}
    </div>
  );
}

function Verdict({ sound, findings }: Report): ReactNode {
  const warnings = findings.filter(({ severity }) => severity === 'warning').length;
  if (!sound)
    return (
      <Callout tone="danger" title="The store is not sound">
        The findings below say what to do. A repair keeps a copy of a damaged file.
      </Callout>
    );
  if (warnings === 0)
    return (
      <Callout tone="success" title="The store is sound">
        Nothing needs your attention.
      </Callout>
    );
  return (
    <Callout tone="warning" title={`${plural(warnings, 'finding')} to look at`}>
      The store itself is sound.
    </Callout>
  );
}

export function HealthScreen(): ReactNode {
  const [report, setReport] = useState<Report>();
  const { start, cancel, pending, error, progress } = useAction(
    async (work?: () => Promise<void>) => {
      await work?.();
      setReport(await run('check_health', {}));
    },
    { inlineError: true, progressOf: 'repair_store' },
  );
  const checkOnce = useEffectEvent(() => start());
  useEffect(() => checkOnce(), []);

  function apply(name: Remedy): void {
    const remedy = REMEDIES[name];
    if ('path' in remedy) navigate(remedy.path);
    else if (!pending) start(remedy.work);
  }

  return (
    <Page
      title="Health"
      actions={
        <>
          <Button variant="ghost" icon={Wrench} onClick={() => apply('repair')}>
            Rebuild indexes
          </Button>
          <Button icon={RefreshCw} busy={pending} onClick={() => start()}>
            Check again
          </Button>
        </>
      }
    >
      <div className="stack">
        {pending ? (
          <ProgressBar
            {...(progress ?? { label: 'Reading every page of the store', done: 0, total: null })}
            onCancel={progress && cancel}
          />
        ) : (
          report && <Verdict {...report} />
        )}
        <FailureNote failure={error} />
        {report && (
          <Stats
            items={[
              { label: 'Memories', value: report.memories ?? 'Unknown' },
              { label: 'Relationships', value: report.relationships ?? 'Unknown' },
              {
                label: 'Search index',
                value: report.memories === null ? 'Unknown' : inWords(report.index_status),
              },
              {
                label: 'Last backup',
                value: report.last_backup ? <RelativeTime at={report.last_backup} /> : 'None yet',
              },
            ]}
          />
        )}
      </div>
      {report && (
        <Section title="Findings">
          <Card rows role="list" aria-label="Findings">
            {report.findings.map((finding) => (
              <FindingRow key={finding.area + finding.message} finding={finding} onRemedy={apply} />
            ))}
          </Card>
        </Section>
      )}
    </Page>
  );
}

import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../shared/plural';
import { summarizeRemote } from '../../shared/sync-summary';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { Button, Callout, Card, FailureNote, ProgressBar, RelativeTime, Section, Table } from '../kit';
import { showConnectDialog } from './connect-form';
import { canReplaceToken, type RemoteProps } from './remote-connection';
import { askForSecret } from './secret-dialogs';
import { STATE_MARKS } from './state-marks';

export function Overview({ status, isRemoteOnly }: RemoteProps): ReactNode {
  const { last_success_at, last_error, changes_waiting, progress, set_aside } = status;
  const { state, text } = summarizeRemote(status);
  const { icon: Icon, tone } = STATE_MARKS[state];
  // A failure of the sync is in the status.
  const sync = useAction((compare: boolean) => run('sync_now', { remote: status.name, compare }), {
    inlineError: true,
    progressOf: 'sync_now',
  });
  const code = last_error?.code ?? '';
  const needsToken =
    /^SYNC_(TOKEN_REFUSED|READ_ONLY)$/.test(code) && !isRemoteOnly && canReplaceToken(status);
  const remedy =
    (needsToken && { label: 'Enter a new token', run: () => askForSecret(status, 'token') }) ||
    (code === 'SYNC_KEY_NEEDED' &&
      !isRemoteOnly && { label: 'Enter the recovery key', run: () => askForSecret(status, 'key') }) ||
    (code === 'SYNC_MOVED' && {
      label: 'Connect the new one',
      run: () => showConnectDialog(String(last_error?.context?.url ?? '')),
    });
  return (
    <Section title="Status">
      <Card rows>
        <div className="settings-row">
          <span className="icon-tile sync-mark" data-tone={tone ?? 'neutral'}>
            <Icon />
          </span>
          <div className="settings-row-text">
            <p className="sync-state" role="status">
              {text}
            </p>
            <p className="muted small">
              {last_success_at ? (
                <>
                  Last synced <RelativeTime at={last_success_at} />
                </>
              ) : (
                'No sync has finished yet'
              )}
              {state !== 'waiting' &&
                changes_waiting > 0 &&
                ` · ${plural(changes_waiting, 'change')} waiting`}
            </p>
          </div>
          <Button icon={RefreshCw} busy={sync.pending} onClick={() => sync.start(false)}>
            Sync now
          </Button>
        </div>
        {progress && <ProgressBar {...progress} onCancel={sync.pending ? sync.cancel : undefined} />}
      </Card>
      {last_error?.code === 'SYNC_OFFLINE' ? (
        <Callout title={last_error.message}>{last_error.remediation}</Callout>
      ) : (
        <FailureNote
          failure={last_error ?? undefined}
          action={
            remedy && (
              <Button size="small" onClick={remedy.run}>
                {remedy.label}
              </Button>
            )
          }
        />
      )}
      {status.warnings.map((warning) => (
        <Callout key={warning} tone="warning">
          {warning}
        </Callout>
      ))}
      {set_aside.length > 0 && (
        <div className="row">
          <Button busy={sync.pending} onClick={() => sync.start(true)}>
            Compare everything again
          </Button>
        </div>
      )}
      {set_aside.length > 0 && (
        <Table
          label="Rows that were set aside"
          rows={set_aside}
          rowKey={({ kind, id }) => `${kind} ${id}`}
          columns={[
            { header: 'Row', cell: ({ kind, id }) => <code>{`${kind} ${id}`}</code> },
            { header: 'Cause', cell: ({ cause }) => cause },
          ]}
        />
      )}
    </Section>
  );
}

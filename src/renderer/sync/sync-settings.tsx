import { Laptop, Plus, User } from 'lucide-react';
import { Fragment, useState, type ReactNode } from 'react';
import type { Input } from '../../shared/operations';
import type { SyncStatus } from '../../shared/operations/sync';
import { plural } from '../../shared/plural';
import { summarizeRemote } from '../../shared/sync-summary';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import {
  Badge,
  Button,
  Card,
  Loaded,
  RelativeTime,
  Section,
  Segmented,
  Select,
  SettingsRow,
  Switch,
} from '../kit';
import { FirstConnection, showConnectDialog } from './connect-form';
import { Connection, type RemoteProps } from './remote-connection';
import { Overview } from './remote-overview';
import { ScopeChoices } from './scope-choices';
import { STATE_MARKS } from './state-marks';

const INTERVALS_SECONDS = [60, 300, 900, 3_600];

function Schedule({ status: { name, auto_sync, interval_seconds, overridden_by } }: RemoteProps): ReactNode {
  const change = useAction((settings: Input<'set_sync_settings'>) =>
    run('set_sync_settings', { ...settings, remote: name }),
  );
  const setBy = (name: string): string | undefined =>
    overridden_by.includes(name) ? `${name} decides this.` : undefined;
  const autoNote = setBy('MEMORY_TURSO_AUTO_SYNC');
  const intervalNote = setBy('MEMORY_TURSO_SYNC_INTERVAL');
  const intervals = [...new Set([...INTERVALS_SECONDS, interval_seconds])].sort((a, b) => a - b);
  return (
    <Section title="When">
      <Card rows>
        <SettingsRow
          label="Sync automatically"
          description={autoNote ?? 'On start, a moment after each change, on waking and before quitting.'}
        >
          <Switch
            checked={auto_sync}
            disabled={!!autoNote}
            onChange={(on) => change.start({ auto_sync: on })}
          />
        </SettingsRow>
        <SettingsRow
          label="Look for changes every"
          description={intervalNote ?? 'Each look is one small request.'}
        >
          <Select
            value={String(interval_seconds)}
            disabled={!!intervalNote || !auto_sync}
            options={intervals.map((seconds) => ({
              value: String(seconds),
              label: seconds % 60 ? plural(seconds, 'second') : plural(seconds / 60, 'minute'),
            }))}
            onChange={(seconds) => change.start({ interval_seconds: Number(seconds) })}
          />
        </SettingsRow>
      </Card>
    </Section>
  );
}

function Devices({ status: { devices } }: RemoteProps): ReactNode {
  if (devices.length === 0) return null;
  return (
    <Section title="Devices">
      <Card rows>
        {devices.map(({ id, name, author, last_seen_at, this_device }) => (
          <SettingsRow
            key={id}
            icon={Laptop}
            label={name}
            description={
              <>
                {this_device ? 'Synced' : 'Heard from'} <RelativeTime at={last_seen_at} />
              </>
            }
          >
            {this_device && <Badge>This device</Badge>}
            {author && <Badge icon={User}>{author}</Badge>}
          </SettingsRow>
        ))}
      </Card>
    </Section>
  );
}

function Remotes({ status }: { status: SyncStatus }): ReactNode {
  const [chosen, choose] = useState<string>();
  const shown = status.remotes.find(({ name }) => name === chosen) ?? status.remotes[0] ?? status;
  const props = { status: shown, isRemoteOnly: status.mode === 'remote_only' };
  const add = async (): Promise<void> => choose((await showConnectDialog()) ?? chosen);
  const options = status.remotes.map((remote) => ({
    value: remote.name,
    label: remote.name,
    icon: STATE_MARKS[summarizeRemote(remote).state].icon,
  }));
  return (
    <>
      {!props.isRemoteOnly && (
        <div className="row wrap between">
          {options.length > 1 ? (
            <Segmented label="Remote" value={shown.name} options={options} onChange={choose} />
          ) : (
            <p className="muted">You can sync with a database of your own and with teams’ at once.</p>
          )}
          <Button icon={Plus} onClick={() => void add()}>
            Add a remote…
          </Button>
        </div>
      )}
      <Fragment key={shown.name}>
        <Overview {...props} />
        {!props.isRemoteOnly && shown.url && <ScopeChoices status={shown} />}
        <Schedule {...props} />
        <Devices {...props} />
        <Connection {...props} />
      </Fragment>
    </>
  );
}

export function SyncSettings(): ReactNode {
  return (
    <Loaded query={useQuery('get_sync_status', {})}>
      {(status) => (status.mode === 'local' ? <FirstConnection /> : <Remotes status={status} />)}
    </Loaded>
  );
}

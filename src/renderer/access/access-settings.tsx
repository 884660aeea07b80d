import { KeyRound, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AccessKey } from '../../shared/operations/access';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { navigate } from '../app/navigation';
import { attempt, toast } from '../app/toasts';
import {
  Badge,
  Button,
  Card,
  confirm,
  inWords,
  Loaded,
  Section,
  SettingsRow,
  showDialog,
  timeInWords,
} from '../kit';
import { ListenerSettings } from './listener-settings';
import { NewKeyDialog } from './new-key-dialog';

async function revoke({ name, prefix }: AccessKey): Promise<void> {
  const isSure = await confirm({
    title: `Revoke “${name}”?`,
    description: 'Its next request is refused. This cannot be undone.',
    action: 'Revoke',
    danger: true,
  });
  if (!isSure) return;
  await run('revoke_key', { name: prefix });
  toast('Key revoked');
}

const describe = (key: AccessKey): string =>
  [
    key.read_only ? 'Read only' : 'Read and write',
    key.workspace && `only ${key.workspace}`,
    key.last_used_at
      ? `${plural(key.use_count, 'request')} · last used ${timeInWords(key.last_used_at)}`
      : 'never used',
    key.state === 'active' && key.expires_at && `expires ${timeInWords(key.expires_at)}`,
  ]
    .filter(Boolean)
    .join(' · ');

function KeyRow({ accessKey: key }: { accessKey: AccessKey }): ReactNode {
  return (
    <SettingsRow label={key.name} icon={KeyRound} description={describe(key)}>
      <code className="muted small">{key.prefix}…</code>
      {key.state !== 'active' && <Badge>{inWords(key.state)}</Badge>}
      {key.state !== 'revoked' && (
        <Button size="small" aria-label={`Revoke ${key.name}`} onClick={() => attempt(() => revoke(key))}>
          Revoke
        </Button>
      )}
    </SettingsRow>
  );
}

export function AccessSettings(): ReactNode {
  const query = useQuery('list_keys', {});
  return (
    <>
      <ListenerSettings />
      <Section
        title="Keys"
        description="Every request over HTTP needs one."
        actions={
          <Button icon={Plus} onClick={() => void showDialog((close) => <NewKeyDialog onClose={close} />)}>
            New key
          </Button>
        }
      >
        <Loaded query={query}>
          {({ keys }) => (
            <Card rows>
              {keys.map((key) => (
                <KeyRow key={key.prefix} accessKey={key} />
              ))}
              {keys.length === 0 && <p className="muted">No keys yet, so nothing can connect over HTTP.</p>}
            </Card>
          )}
        </Loaded>
      </Section>
      <Card rows>
        <SettingsRow label="Audit log" description="Refused requests, changes to keys, exports and repairs.">
          <Button onClick={() => navigate('audit')}>Open the log</Button>
        </SettingsRow>
      </Card>
    </>
  );
}

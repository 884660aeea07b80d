import { Lock } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { RemoteStatus } from '../../shared/operations/sync';
import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { attempt, toast } from '../app/toasts';
import {
  Badge,
  Button,
  Card,
  confirm,
  CopyField,
  Dialog,
  FailureNote,
  Field,
  FormButtons,
  Input,
  ProgressBar,
  Section,
  SettingsRow,
  showDialog,
  WithCode,
} from '../kit';
import { askForSecret, showRecoveryKey } from './secret-dialogs';

export interface RemoteProps {
  status: RemoteStatus;
  isRemoteOnly: boolean;
}

const TOKEN_PLACES = {
  keychain: 'Kept in this computer’s keychain.',
  file: 'No keychain is in use, so it is kept in a file that only you can read, in the data folder.',
  environment: 'Given by the environment.',
};

export const canReplaceToken = ({ url, token_kept_in }: RemoteStatus): boolean =>
  url !== null && token_kept_in !== 'environment';

async function disconnect({ name, changes_waiting }: RemoteStatus): Promise<void> {
  const waiting = changes_waiting ? ` ${plural(changes_waiting, 'change')} will not reach it.` : '';
  const description = `This device and the remote both keep all their memories, and the token is forgotten.${waiting}`;
  if (!(await confirm({ title: `Stop syncing with ${name}?`, description, action: 'Disconnect' }))) return;
  await run('disconnect_sync', { remote: name });
  toast('Disconnected', { detail: 'Every memory is still here.' });
}

async function invite({ name }: RemoteStatus): Promise<void> {
  const { text } = await run('get_sync_invite', { remote: name });
  await showDialog((close) => (
    <Dialog
      title="Invite a colleague"
      description="Send them this, and the token by another way."
      size="medium"
      onClose={close}
    >
      <CopyField text={text} label="the invitation" />
    </Dialog>
  ));
}

function MoveDialog({
  status: { name, url: old, encrypted },
  onClose,
}: {
  status: RemoteStatus;
  onClose: () => void;
}): ReactNode {
  const [form, setForm] = useState({ url: '', token: '' });
  const move = useAction(
    async () => {
      const moved = await run('move_sync', { ...form, remote: name });
      onClose();
      showRecoveryKey(moved);
      toast('Moved', {
        detail: `${old} still holds all that it did. Delete it once every device has the new one.`,
      });
    },
    { inlineError: true, progressOf: 'move_sync' },
  );
  return (
    <Dialog
      title={encrypted ? 'Change the key' : 'Encrypt this remote'}
      description={
        <WithCode text="Everything is copied to a new database under a new key, and other devices are told to follow. `turso db create NAME` makes one." />
      }
      onClose={onClose}
      onSubmit={() => move.pending || move.start()}
      footer={<FormButtons action="Move" busy={move.pending} onCancel={onClose} />}
    >
      <Field label="URL of the new database">
        <Input
          autoFocus
          spellCheck={false}
          value={form.url}
          onChange={({ target }) => setForm({ ...form, url: target.value })}
        />
      </Field>
      <Field label="Its token">
        <Input
          type="password"
          value={form.token}
          onChange={({ target }) => setForm({ ...form, token: target.value })}
        />
      </Field>
      {move.progress && <ProgressBar {...move.progress} onCancel={move.cancel} />}
      <FailureNote failure={move.error} />
    </Dialog>
  );
}

export function Connection({ status, isRemoteOnly }: RemoteProps): ReactNode {
  const { url, team, encrypted, token_kept_in, overridden_by } = status;
  const isNamed = isRemoteOnly || overridden_by.includes('TURSO_DATABASE_URL');
  const move = (): void => void showDialog((close) => <MoveDialog status={status} onClose={() => close()} />);
  return (
    <Section
      title="Connection"
      description={
        isNamed && <WithCode text="`TURSO_DATABASE_URL` names this remote. Unset it to disconnect." />
      }
    >
      <Card rows>
        <SettingsRow label="Database" description={url ?? 'Not set'}>
          {team && <Badge tone="accent">Team</Badge>}
          {isRemoteOnly && <Badge tone="warning">Remote only</Badge>}
          {team && <Button onClick={() => attempt(() => invite(status))}>Invite…</Button>}
          {!isNamed && <Button onClick={() => attempt(() => disconnect(status))}>Disconnect</Button>}
        </SettingsRow>
        <SettingsRow label="Token" description={token_kept_in ? TOKEN_PLACES[token_kept_in] : 'None is set.'}>
          {!isRemoteOnly && canReplaceToken(status) && (
            <Button onClick={() => askForSecret(status, 'token')}>Replace</Button>
          )}
        </SettingsRow>
        <SettingsRow
          label="Encryption"
          description={
            encrypted
              ? 'Only devices with its recovery key can read it.'
              : 'Anyone with the token, and its host, can read it.'
          }
        >
          {encrypted && (
            <Badge tone="success" icon={Lock}>
              End to end
            </Badge>
          )}
          {!isRemoteOnly && url && (
            <Button onClick={move}>{encrypted ? 'Change the key…' : 'Encrypt…'}</Button>
          )}
        </SettingsRow>
      </Card>
    </Section>
  );
}

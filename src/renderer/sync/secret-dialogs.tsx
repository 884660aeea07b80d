import { useState, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import type { RemoteStatus } from '../../shared/operations/sync';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import {
  Button,
  CopyField,
  Dialog,
  FailureNote,
  Field,
  FormButtons,
  Input,
  showDialog,
  WithCode,
} from '../kit';

const SECRETS = {
  token: {
    title: 'Replace the token',
    label: 'Token',
    about: '`turso db tokens create NAME` makes a new one.',
  },
  key: {
    title: 'Enter the recovery key',
    label: 'Recovery key',
    about: 'It was shown when the database was encrypted.',
  },
};

function SecretDialog({
  url,
  kind,
  onClose,
}: {
  url: string;
  kind: keyof typeof SECRETS;
  onClose: () => void;
}): ReactNode {
  const { title, label, about } = SECRETS[kind];
  const [value, setValue] = useState('');
  const save = useAction(() => run('connect_sync', { url, [kind]: value }).then(onClose), {
    inlineError: true,
  });
  return (
    <Dialog
      title={title}
      description={<WithCode text={about} />}
      onClose={onClose}
      onSubmit={save.start}
      footer={<FormButtons action="Save and sync" busy={save.pending} onCancel={onClose} />}
    >
      <Field label={label}>
        <Input type="password" autoFocus value={value} onChange={({ target }) => setValue(target.value)} />
      </Field>
      <FailureNote failure={save.error} />
    </Dialog>
  );
}

export const askForSecret = ({ url }: RemoteStatus, kind: keyof typeof SECRETS): void =>
  void showDialog((close) => <SecretDialog url={url ?? ''} kind={kind} onClose={() => close()} />);

export function showRecoveryKey({ recovery_key: key }: Output<'connect_sync'>): void {
  if (!key) return;
  void showDialog((close) => (
    <Dialog
      persistent
      size="medium"
      title="Save your recovery key"
      description="It is shown only now. Every other device needs it, and without it nobody can read the database, not even you. Keep it in a password manager."
      onClose={close}
      footer={
        <Button variant="primary" onClick={() => close()}>
          I have saved it
        </Button>
      }
    >
      <CopyField text={key} label="the recovery key" />
    </Dialog>
  ));
}

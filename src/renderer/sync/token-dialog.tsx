import { useState, type ReactNode } from 'react';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { Button, Dialog, FailureNote, Field, Input, WithCode } from '../kit';

export function TokenDialog({ url, onClose }: { url: string; onClose: () => void }): ReactNode {
  const [token, setToken] = useState('');
  const save = useAction(() => run('connect_sync', { url, token }).then(onClose), { inlineError: true });
  return (
    <Dialog
      title="Replace the token"
      description={<WithCode text="`turso db tokens create NAME` makes a new one." />}
      onClose={onClose}
      onSubmit={save.start}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={save.pending}>
            Save and sync
          </Button>
        </>
      }
    >
      <Field label="Token">
        <Input type="password" autoFocus value={token} onChange={({ target }) => setToken(target.value)} />
      </Field>
      <FailureNote failure={save.error} />
    </Dialog>
  );
}

import { useState, type ReactNode } from 'react';
import { DAY_MS } from '../../shared/time';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { Button, Checkbox, CopyField, Dialog, FailureNote, Field, FormButtons, Input, Select } from '../kit';

const LIFETIMES = [
  { value: '', label: 'Never' },
  { value: '7', label: 'In 7 days' },
  { value: '30', label: 'In 30 days' },
  { value: '365', label: 'In a year' },
];

export function NewKeyDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [form, setForm] = useState({ name: '', readOnly: false, workspace: '', days: '' });
  const [key, setKey] = useState<string>();
  const workspaces = useQuery('list_workspaces', {}, { refresh: 'never' }).data?.workspaces ?? [];
  const create = useAction(
    async () => {
      const created = await run('create_key', {
        name: form.name,
        read_only: form.readOnly,
        workspace: form.workspace || undefined,
        expires_at: form.days ? new Date(Date.now() + Number(form.days) * DAY_MS).toISOString() : undefined,
      });
      setKey(created.key);
    },
    { inlineError: true },
  );

  if (key) {
    return (
      <Dialog
        key="made"
        persistent
        title="Copy your key"
        description="Loci keeps only its hash, so it cannot be shown again."
        size="medium"
        onClose={onClose}
        footer={
          <Button variant="primary" onClick={onClose}>
            Done
          </Button>
        }
      >
        <CopyField text={key} label="the key" />
        <p className="muted small">
          The client sends it as <code>Authorization: Bearer KEY</code>.
        </p>
      </Dialog>
    );
  }
  return (
    <Dialog
      title="New key"
      onClose={onClose}
      onSubmit={create.start}
      footer={<FormButtons action="Create key" busy={create.pending} onCancel={onClose} />}
    >
      <Field label="Name" hint="History shows it as the author of what this key writes.">
        <Input
          required
          value={form.name}
          onChange={({ target }) => setForm({ ...form, name: target.value })}
        />
      </Field>
      <Field label="Workspace">
        <Select
          value={form.workspace}
          options={[
            { value: '', label: 'All, and global memories' },
            ...workspaces.map(({ id }) => ({ value: id, label: id })),
          ]}
          onChange={(workspace) => setForm({ ...form, workspace })}
        />
      </Field>
      <Field label="Expires">
        <Select value={form.days} options={LIFETIMES} onChange={(days) => setForm({ ...form, days })} />
      </Field>
      <Checkbox
        label="Read only"
        checked={form.readOnly}
        onChange={(readOnly) => setForm({ ...form, readOnly })}
      />
      <FailureNote failure={create.error} />
    </Dialog>
  );
}

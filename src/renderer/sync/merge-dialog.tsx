import { diffLines } from 'diff';
import { useState, type ReactNode } from 'react';
import type { MemoryText } from '../../shared/memory';
import type { Conflict } from '../../shared/operations/conflicts';
import { ownTitle } from '../../shared/title';
import { useAction } from '../api/use-action';
import { confirmDiscard, Dialog, FailureNote, Field, FormButtons, Input, Textarea } from '../kit';
import { Versions } from './versions';

const DIFF_TIMEOUT_MS = 200;

/** The lines that both have, once, and those that differ from both: a start that has lost nothing. */
function withBothSides(current: string, other: string): string {
  const parts = diffLines(`${current}\n`, `${other}\n`, { timeout: DIFF_TIMEOUT_MS });
  return (
    parts
      ?.map(({ value }) => value)
      .join('')
      .slice(0, -1) ?? `${current}\n${other}`
  );
}

interface Props {
  conflict: Conflict;
  onSave: (text: MemoryText) => Promise<void>;
  onClose: () => void;
}

export function MergeDialog({ conflict, onSave, onClose }: Props): ReactNode {
  const { other } = conflict;
  const current = conflict.current ?? other;
  const [start] = useState(() => ({
    title: ownTitle(current) || ownTitle(other),
    summary: current.summary ?? other.summary ?? '',
    content: withBothSides(current.content, other.content),
  }));
  const [text, setText] = useState(start);
  const save = useAction(() => onSave({ ...text, summary: text.summary || null }).then(onClose), {
    inlineError: true,
  });
  async function leave(): Promise<void> {
    if (text === start || (await confirmDiscard())) onClose();
  }
  const bind = (
    field: keyof typeof text,
  ): { value: string; onChange: (event: { target: { value: string } }) => void } => ({
    value: text[field],
    onChange: ({ target }) => setText({ ...text, [field]: target.value }),
  });

  return (
    <Dialog
      title="Edit a merge"
      description="It starts with the lines of both versions. Take out what should go."
      size="large"
      onClose={onClose}
      onSubmit={save.start}
      footer={<FormButtons action="Save the merge" busy={save.pending} onCancel={() => void leave()} />}
    >
      <Versions conflict={conflict} />
      {ownTitle(current) !== ownTitle(other) && (
        <Field label="Title">
          <Input {...bind('title')} />
        </Field>
      )}
      {current.summary !== other.summary && (
        <Field label="Summary">
          <Input {...bind('summary')} />
        </Field>
      )}
      <Field label="Merged text">
        <Textarea className="conflict-merge" autoFocus {...bind('content')} />
      </Field>
      <FailureNote failure={save.error} />
    </Dialog>
  );
}

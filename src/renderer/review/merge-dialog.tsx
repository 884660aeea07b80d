import { useState, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { toast } from '../app/toasts';
import { Dialog, FailureNote, Field, FormButtons, Input, showDialog, Textarea } from '../kit';
import { newChangeset } from '../undo/undo';

interface MergeDialogProps {
  memoryIds: string[];
  preview: Output<'preview_merge'>;
  onClose: () => void;
}

function MergeDialog({ memoryIds, preview, onClose }: MergeDialogProps): ReactNode {
  const [title, setTitle] = useState(preview.title);
  const [content, setContent] = useState(preview.content);
  const merge = useAction(
    async () => {
      const change = newChangeset();
      await change.run('merge_memories', {
        memory_ids: memoryIds,
        title,
        content,
        revisions: preview.revisions,
      });
      onClose();
      toast('Merged', { undo: change.undo });
    },
    { inlineError: true },
  );
  return (
    <Dialog
      title="Merge into one memory"
      description="The originals are archived and linked as its sources."
      size="medium"
      onClose={onClose}
      onSubmit={merge.start}
      footer={<FormButtons action="Merge" busy={merge.pending} onCancel={onClose} />}
    >
      <Field label="Title">
        <Input value={title} onChange={({ target }) => setTitle(target.value)} />
      </Field>
      <Field label="Content">
        <Textarea rows={10} value={content} onChange={({ target }) => setContent(target.value)} />
      </Field>
      <FailureNote failure={merge.error} />
    </Dialog>
  );
}

export async function askToMerge(memoryIds: string[]): Promise<void> {
  const preview = await run('preview_merge', { memory_ids: memoryIds });
  await showDialog((close) => <MergeDialog memoryIds={memoryIds} preview={preview} onClose={close} />);
}

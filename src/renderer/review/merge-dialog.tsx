import { useState, type ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { toast } from '../app/toasts';
import { Button, Dialog, FailureNote, Field, Input, showDialog, Textarea } from '../kit';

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
      const { memory } = await run('merge_memories', { memory_ids: memoryIds, title, content });
      onClose();
      toast('Merged', { undo: () => run('undo_merge', { memory_id: memory.id }) });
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
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={merge.pending}>
            Merge
          </Button>
        </>
      }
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

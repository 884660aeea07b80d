import { useState, type ReactNode } from 'react';
import { plural } from '../../shared/plural';
import { useQuery } from '../api/use-query';
import { Dialog, Field, FormButtons, showDialog, TagInput } from '../kit';

type TagEdits = Record<'add_tags' | 'remove_tags', string[]>;

function TagDialog({ count, close }: { count: number; close: (edits?: TagEdits) => void }): ReactNode {
  const [edits, setEdits] = useState<TagEdits>({ add_tags: [], remove_tags: [] });
  const known = useQuery('list_tags', {}, { refresh: 'never' }).data?.tags.map(({ tag }) => tag);
  const field = (key: keyof TagEdits, label: string): ReactNode => (
    <Field label={label}>
      <TagInput
        label={label}
        values={edits[key]}
        suggestions={known}
        placeholder="Type a tag and press Enter"
        onChange={(tags) => setEdits({ ...edits, [key]: tags })}
      />
    </Field>
  );
  return (
    <Dialog
      title={`Tag ${plural(count, 'memory')}`}
      onClose={() => close()}
      onSubmit={() => close(edits)}
      footer={<FormButtons action="Apply" onCancel={() => close()} />}
    >
      {field('add_tags', 'Add tags')}
      {field('remove_tags', 'Remove tags')}
    </Dialog>
  );
}

export const askForTags = (count: number): Promise<TagEdits | undefined> =>
  showDialog<TagEdits>((close) => <TagDialog count={count} close={close} />);

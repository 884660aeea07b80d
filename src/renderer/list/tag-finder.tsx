import { useState, type ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { Count, Finder, showDialog } from '../kit';

const MAX_CHOICES = 50;

function TagFinder({ close }: { close: (tag?: string) => void }): ReactNode {
  const [query, setQuery] = useState('');
  const { data, loading, error } = useQuery('list_tags', { query, limit: MAX_CHOICES }, { refresh: 'never' });
  const options = (data?.tags ?? []).map(({ tag, memories }) => ({
    id: `tag ${tag}`,
    name: tag,
    choose: () => close(tag),
    content: (
      <>
        <span className="grow truncate">{tag}</span>
        <Count value={memories} />
      </>
    ),
  }));
  return (
    <Finder
      title="Find a tag"
      {...{ query, options, loading, error }}
      onQuery={setQuery}
      onClose={() => close()}
    />
  );
}

export const pickTag = (): Promise<string | undefined> =>
  showDialog<string>((close) => <TagFinder close={close} />);

import { useState, type ReactNode } from 'react';
import type { MemoryCard } from '../../shared/memory';
import { useQuery } from '../api/use-query';
import { showDialog } from './dialog';
import { Finder, type FinderOption } from './finder';
import { TypeIcon } from './memory-marks';
import { previewOf, withoutMarks } from './plain-text';

const MAX_CHOICES = 12;

export const memoryOption = (memory: MemoryCard, choose: () => void): FinderOption => ({
  id: `memory ${memory.id}`,
  name: memory.title,
  choose,
  content: (
    <>
      <TypeIcon type={memory.type} />
      <span className="truncate option-title">{withoutMarks(memory.title)}</span>
      <span className="grow truncate muted small">{previewOf(memory)}</span>
    </>
  ),
});

interface PickerOptions {
  title: string;
  exclude?: string[];
}

function MemoryPicker({
  title,
  exclude = [],
  close,
}: PickerOptions & { close: (memory?: MemoryCard) => void }): ReactNode {
  const [query, setQuery] = useState('');
  const { data, loading, error } = useQuery(
    'search_memories',
    { query, limit: MAX_CHOICES },
    { refresh: 'never' },
  );
  const options = (data?.memories ?? [])
    .filter(({ id }) => !exclude.includes(id))
    .map((memory) => memoryOption(memory, () => close(memory)));
  return <Finder {...{ title, query, options, loading, error }} onQuery={setQuery} onClose={() => close()} />;
}

/** Asks the person for one memory. */
export const pickMemory = (options: PickerOptions): Promise<MemoryCard | undefined> =>
  showDialog<MemoryCard>((close) => <MemoryPicker {...options} close={close} />);

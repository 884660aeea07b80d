import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { MAX_QUERY_LENGTH } from '../../shared/limits';
import type { MemoryCard } from '../../shared/memory';
import { useQuery } from '../api/use-query';
import { Dialog, showDialog } from './dialog';
import { TypeIcon } from './memory-marks';

const MAX_CHOICES = 12;

export function MemoryOption({ memory, onSelect }: { memory: MemoryCard; onSelect: () => void }): ReactNode {
  return (
    <Command.Item className="menu-item" value={`memory ${memory.id}`} onSelect={onSelect}>
      <TypeIcon type={memory.type} />
      <span className="truncate option-title">{memory.title}</span>
      {memory.snippet !== memory.title && <span className="grow truncate muted small">{memory.snippet}</span>}
    </Command.Item>
  );
}

export function FinderInput(props: {
  value: string;
  onValueChange: (text: string) => void;
  placeholder: string;
}): ReactNode {
  return (
    <div className="finder-input">
      <Search />
      <Command.Input maxLength={MAX_QUERY_LENGTH} {...props} />
    </div>
  );
}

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
  const [marked, setMarked] = useState('');
  const { data, loading } = useQuery('search_memories', { query, limit: MAX_CHOICES }, { refresh: 'never' });
  const choices = data?.memories.filter(({ id }) => !exclude.includes(id)) ?? [];
  const values = choices.map(({ id }) => `memory ${id}`);
  return (
    <Dialog title={title} size="medium" plain onClose={() => close()}>
      <Command
        className="finder"
        label={title}
        shouldFilter={false}
        loop
        value={values.includes(marked) ? marked : (values[0] ?? '')}
        onValueChange={setMarked}
      >
        <FinderInput value={query} onValueChange={setQuery} placeholder={`${title}…`} />
        <Command.List aria-busy={loading}>
          {choices.map((memory) => (
            <MemoryOption key={memory.id} memory={memory} onSelect={() => close(memory)} />
          ))}
        </Command.List>
        {!loading && choices.length === 0 && <p className="finder-empty">No memory matches.</p>}
      </Command>
    </Dialog>
  );
}

/** Asks the person for one memory. */
export const pickMemory = (options: PickerOptions): Promise<MemoryCard | undefined> =>
  showDialog<MemoryCard>((close) => <MemoryPicker {...options} close={close} />);

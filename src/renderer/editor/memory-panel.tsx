import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { closeMemory } from '../app/navigation';
import { IconButton, Loaded } from '../kit';

export function MemoryPanel({ memoryId }: { memoryId: string }): ReactNode {
  const query = useQuery('get_memory', { memory_id: memoryId, count_use: false, include_trashed: true });
  return (
    <Loaded query={query}>
      {({ memory }) => (
        <>
          <header className="bar">
            <h2 className="grow truncate">{memory.title}</h2>
            <IconButton icon={X} label="Close" onClick={closeMemory} />
          </header>
          <p className="page-content">{memory.content}</p>
        </>
      )}
    </Loaded>
  );
}

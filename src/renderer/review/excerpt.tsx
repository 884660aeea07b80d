import type { ReactNode } from 'react';
import type { MemoryCard } from '../../shared/memory';
import { asPlainLine, MemoryLink } from '../kit';

/** A memory's title and the start of its text, where that says more. */
export function Excerpt({ memory, children }: { memory: MemoryCard; children?: ReactNode }): ReactNode {
  return (
    <div className="review-excerpt">
      <MemoryLink memory={memory} />
      {memory.snippet !== memory.title && (
        <p className="muted" dir="auto">
          {asPlainLine(memory.snippet)}
        </p>
      )}
      {children}
    </div>
  );
}

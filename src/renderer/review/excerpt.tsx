import type { ReactNode } from 'react';
import type { MemoryCard } from '../../shared/memory';
import { headlineOf, MemoryLink } from '../kit';

/** A memory's title and the start of its text, where that says more. */
export function Excerpt({ memory, children }: { memory: MemoryCard; children?: ReactNode }): ReactNode {
  const { title, preview } = headlineOf(memory);
  return (
    <div className="review-excerpt">
      <MemoryLink memory={{ ...memory, title }} />
      {preview && (
        <p className="muted" dir="auto">
          {preview}
        </p>
      )}
      {children}
    </div>
  );
}

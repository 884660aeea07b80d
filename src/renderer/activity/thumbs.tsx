import { ThumbsDown, ThumbsUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { run } from '../api/client';
import { attempt } from '../app/toasts';
import { IconButton } from '../kit';

interface ThumbsProps {
  /** What is rated, for a screen reader. */
  label: string;
  target: { call_id: number; memory_id?: string };
  rating: number | null;
}

/** Pressing a thumb again takes the rating back. */
export function Thumbs({ label, target, rating }: ThumbsProps): ReactNode {
  const thumbs = [
    { name: 'Helpful', icon: ThumbsUp, gives: 5, tone: 'success', isPressed: (rating ?? 3) > 3 },
    { name: 'Not helpful', icon: ThumbsDown, gives: 1, tone: 'danger', isPressed: (rating ?? 3) < 3 },
  ];
  return (
    <span className="thumbs" role="group" aria-label={`Rate ${label}`}>
      {thumbs.map(({ name, icon, gives, tone, isPressed }) => (
        <IconButton
          key={name}
          size="small"
          label={name}
          icon={icon}
          data-tone={tone}
          aria-pressed={isPressed}
          onClick={() => attempt(() => run('rate_call', { ...target, rating: isPressed ? null : gives }))}
        />
      ))}
    </span>
  );
}

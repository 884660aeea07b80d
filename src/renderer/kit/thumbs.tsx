import { ThumbsDown, ThumbsUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from './button';

interface Props {
  /** What is rated, for a screen reader. */
  label: string;
  rating: number | null;
  /** Pressing a thumb again gives null. */
  onRate: (rating: number | null) => void;
}

export function ThumbButtons({ label, rating, onRate }: Props): ReactNode {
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
          onClick={() => onRate(isPressed ? null : gives)}
        />
      ))}
    </span>
  );
}

import type { ReactNode } from 'react';
import { run } from '../api/client';
import { attempt } from '../app/toasts';
import { ThumbButtons } from '../kit';

interface ThumbsProps {
  label: string;
  target: { call_id: number; memory_id?: string };
  rating: number | null;
}

export const Thumbs = ({ target, ...shown }: ThumbsProps): ReactNode => (
  <ThumbButtons {...shown} onRate={(rating) => attempt(() => run('rate_call', { ...target, rating }))} />
);

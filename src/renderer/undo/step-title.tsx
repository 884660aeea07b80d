import type { ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { inWords } from '../kit';
import { nextStep, type Direction } from './undo';

/** "Undo the edit of “Kiln”". Naming a large step takes time, so it is asked for only while it is shown. */
export function StepTitle({ direction }: { direction: Direction }): ReactNode {
  const { data } = useQuery('get_undo_steps', {});
  if (!data) return inWords(direction);
  const step = nextStep(direction, data);
  return step ? `${inWords(direction)} ${step.label}` : `Nothing to ${direction}`;
}

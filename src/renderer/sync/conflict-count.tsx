import type { ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { Count } from '../kit';

const useConflicts = (): number => useQuery('count_news', {}).data?.conflicts ?? 0;

export const useHasConflicts = (): boolean => useConflicts() > 0;

export function ConflictCount(): ReactNode {
  return <Count value={useConflicts()} tone="warning" />;
}

import { CircleCheck, CircleSlash2, Lock, UserRound, type LucideIcon } from 'lucide-react';
import type { Mark } from '../data/marks';

export const MARK_ICONS: Record<Mark, { name: string; icon: LucideIcon }> = {
  outdated: { name: 'Outdated', icon: CircleSlash2 },
  done: { name: 'Done', icon: CircleCheck },
  private: { name: 'Private', icon: Lock },
  colleague: { name: 'From a colleague', icon: UserRound },
};

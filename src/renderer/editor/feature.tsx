import { SquarePen } from 'lucide-react';
import type { Feature } from '../app/feature';
import { newMemory, watchDrafts } from './drafts';

export const feature: Feature = {
  start: watchDrafts,
  commands: [
    {
      id: 'memory.new',
      title: 'New memory',
      icon: SquarePen,
      group: 'General',
      keywords: 'create add write note',
      shortcut: 'c',
      run: () => newMemory(),
    },
  ],
};

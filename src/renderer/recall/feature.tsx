import { ScanSearch } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';
// Not loaded on demand: the first keys of a question would reach the screen behind it.
import { showAskDialog } from './ask-dialog';

const RecallSettings = lazy(async () => ({ default: (await import('./recall-settings')).RecallSettings }));

export const feature: Feature = {
  settings: [{ id: 'recall', title: 'Recall', icon: ScanSearch, order: 30, component: RecallSettings }],
  commands: [
    {
      id: 'recall.ask',
      title: 'Ask a question',
      icon: ScanSearch,
      group: 'General',
      keywords: 'recall search meaning semantic',
      shortcut: 'mod+shift+f',
      run: showAskDialog,
    },
  ],
};

import { List, Search, Trash2 } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';
import { navigate } from '../app/navigation';

const ListScreen = lazy(async () => ({ default: (await import('./list-screen')).ListScreen }));
const TrashScreen = lazy(async () => ({ default: (await import('./trash-screen')).TrashScreen }));

export const feature: Feature = {
  screens: [
    { id: 'list', title: 'List', icon: List, order: 20, shortcut: 'mod+2', component: ListScreen },
    { id: 'trash', title: 'Trash', icon: Trash2, order: 110, shortcut: 'g t', component: TrashScreen },
  ],
  // A screen with a search box of its own offers this command first.
  commands: [
    {
      id: 'search.focus',
      title: 'Search memories',
      icon: Search,
      group: 'General',
      shortcut: '/',
      run: () => navigate('list', { focus: 'search' }),
    },
  ],
};

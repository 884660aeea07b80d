import { Waypoints } from 'lucide-react';
import type { Feature } from '../app/feature';
import { HOME_SCREEN } from '../app/navigation';
import { GraphScreen } from './graph-screen';
import { OutdatedNotice } from './outdated-notice';

export const feature: Feature = {
  memoryNotices: [{ order: 30, component: OutdatedNotice }],
  screens: [
    {
      id: HOME_SCREEN,
      title: 'Graph',
      icon: Waypoints,
      order: 10,
      shortcut: 'mod+1',
      underPanel: true,
      component: GraphScreen,
    },
  ],
};

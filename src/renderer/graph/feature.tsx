import { Waypoints } from 'lucide-react';
import type { Feature } from '../app/feature';
import { HOME_SCREEN } from '../app/navigation';
import { GraphScreen } from './graph-screen';

export const feature: Feature = {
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

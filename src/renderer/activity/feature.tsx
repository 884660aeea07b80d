import { Activity } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';

const ActivityScreen = lazy(async () => ({ default: (await import('./activity-screen')).ActivityScreen }));

export const feature: Feature = {
  screens: [
    {
      id: 'activity',
      title: 'Activity',
      icon: Activity,
      order: 30,
      shortcut: 'g a',
      component: ActivityScreen,
    },
  ],
};

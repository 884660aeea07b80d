import { ChartLine, GraduationCap } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';
import { LearningSettings } from './learning-settings';

const InsightsScreen = lazy(async () => ({ default: (await import('./insights-screen')).InsightsScreen }));

export const feature: Feature = {
  screens: [
    {
      id: 'insights',
      title: 'Insights',
      icon: ChartLine,
      tabOf: 'activity',
      shortcut: 'g i',
      component: InsightsScreen,
    },
  ],
  settings: [
    { id: 'learning', title: 'Learning', icon: GraduationCap, order: 50, component: LearningSettings },
  ],
};

import { Hourglass, Sprout } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';

const ReviewScreen = lazy(async () => ({ default: (await import('./review-screen')).ReviewScreen }));
const ReviewSettings = lazy(async () => ({ default: (await import('./review-settings')).ReviewSettings }));

export const feature: Feature = {
  screens: [
    { id: 'review', title: 'Review', icon: Sprout, order: 40, shortcut: 'g r', component: ReviewScreen },
  ],
  settings: [{ id: 'review', title: 'Decay', icon: Hourglass, order: 40, component: ReviewSettings }],
};

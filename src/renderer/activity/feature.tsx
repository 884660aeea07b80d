import { Activity } from 'lucide-react';
import type { Feature } from '../app/feature';
import { ActivityScreen } from './activity-screen';

export const feature: Feature = {
  screens: [{ id: 'activity', title: 'Activity', icon: Activity, order: 30, component: ActivityScreen }],
};

import { ChartLine, GraduationCap } from 'lucide-react';
import type { Feature } from '../app/feature';
import { InsightsScreen } from './insights-screen';
import { LearningSettings } from './learning-settings';

export const feature: Feature = {
  screens: [{ id: 'insights', title: 'Insights', icon: ChartLine, order: 50, component: InsightsScreen }],
  settings: [{ id: 'learning', title: 'Learning', icon: GraduationCap, order: 50, component: LearningSettings }],
};

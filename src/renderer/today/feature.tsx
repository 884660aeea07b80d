import { Sun } from 'lucide-react';
import { lazy, type ReactNode } from 'react';
import { newsCount } from '../../shared/news-words';
import { useQuery } from '../api/use-query';
import type { Feature } from '../app/feature';

const TodayScreen = lazy(async () => ({ default: (await import('./today-screen')).TodayScreen }));

function UnseenCount(): ReactNode {
  const unseen = useQuery('count_news', {}).data?.unseen;
  if (!unseen) return null;
  return (
    <span className="count" data-tone="accent">
      {newsCount(unseen)}
    </span>
  );
}

export const feature: Feature = {
  screens: [
    {
      id: 'today',
      title: 'Today',
      icon: Sun,
      order: 5,
      shortcut: 'g y',
      component: TodayScreen,
      badge: UnseenCount,
    },
  ],
};

import { HeartPulse, TriangleAlert } from 'lucide-react';
import { lazy, type ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import type { Feature } from '../app/feature';
import { hrefOf, useRoute } from '../app/navigation';
import { SidebarItem } from '../kit';
import { LostStoreAlarm } from './lost-store';

const HealthScreen = lazy(async () => ({ default: (await import('./health-screen')).HealthScreen }));

/** When the store cannot be read every screen fails, so this shows the way to the one that helps. */
function StoreAlarm(): ReactNode {
  const screen = useRoute((route) => route.screen);
  return screen === 'health' ? null : <Alarm />;
}

function Alarm(): ReactNode {
  const { error } = useQuery('list_memories', { limit: 1 }, { refresh: ({ reload }) => reload });
  if (!error?.code.startsWith('STORAGE_')) return null;
  return (
    <SidebarItem href={hrefOf('health')} icon={TriangleAlert} tone="danger" label="The store needs care" />
  );
}

export const feature: Feature = {
  screens: [
    {
      id: 'health',
      title: 'Health',
      icon: HeartPulse,
      tabOf: 'backups',
      shortcut: 'g h',
      component: HealthScreen,
    },
  ],
  statusItems: [
    { order: 0, component: StoreAlarm },
    { order: 1, component: LostStoreAlarm },
  ],
};

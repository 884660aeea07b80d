import { GitMerge, RefreshCw } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';
import { AudienceLine } from './audience';
import { ConflictCount, useHasConflicts } from './conflict-count';
import { ConflictNotice } from './conflict-notice';
import { SyncStatusItem } from './sidebar-items';
import { syncNow } from './sync-now';
import './sync.css';

const ConflictsScreen = lazy(async () => ({ default: (await import('./conflicts-screen')).ConflictsScreen }));
const SyncSettings = lazy(async () => ({ default: (await import('./sync-settings')).SyncSettings }));

export const feature: Feature = {
  screens: [
    {
      id: 'conflicts',
      title: 'Conflicts',
      icon: GitMerge,
      order: 50,
      useIsListed: useHasConflicts,
      shortcut: 'g c',
      component: ConflictsScreen,
      badge: ConflictCount,
    },
  ],
  settings: [{ id: 'sync', title: 'Sync', icon: RefreshCw, order: 20, component: SyncSettings }],
  commands: [
    {
      id: 'sync.now',
      title: 'Sync now',
      icon: RefreshCw,
      group: 'Sync',
      keywords: 'turso push pull devices',
      run: syncNow,
    },
  ],
  statusItems: [{ order: 20, component: SyncStatusItem }],
  memoryNotices: [
    { order: 0, component: ConflictNotice },
    { order: 80, component: AudienceLine },
  ],
};

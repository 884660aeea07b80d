import { Archive, DatabaseBackup, EyeOff, History } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';
import { backUpNow } from './back-up';
import { PrivacySettings } from './privacy-settings';
import { showRewindDialog } from './rewind-dialog';

const BackupsScreen = lazy(async () => ({ default: (await import('./backups-screen')).BackupsScreen }));

export const feature: Feature = {
  screens: [
    { id: 'backups', title: 'Backups', icon: Archive, order: 120, shortcut: 'g b', component: BackupsScreen },
  ],
  settings: [{ id: 'privacy', title: 'Privacy', icon: EyeOff, order: 70, component: PrivacySettings }],
  commands: [
    {
      id: 'backup.now',
      title: 'Back up now',
      icon: DatabaseBackup,
      group: 'General',
      run: () => backUpNow(),
    },
    {
      id: 'backup.rewind',
      title: 'Rewind a client’s edits…',
      icon: History,
      group: 'General',
      keywords: 'undo revert roll back',
      run: showRewindDialog,
    },
  ],
};

import {
  Cloud,
  CloudAlert,
  CloudCheck,
  CloudOff,
  CloudUpload,
  HardDrive,
  RefreshCw,
  type LucideIcon,
} from 'lucide-react';
import type { SyncState } from '../../shared/sync-summary';
import type { Tone } from '../kit';

export const STATE_MARKS: Record<SyncState, { icon: LucideIcon; tone?: Tone }> = {
  local: { icon: HardDrive },
  syncing: { icon: RefreshCw, tone: 'accent' },
  offline: { icon: CloudOff },
  failing: { icon: CloudAlert, tone: 'danger' },
  no_scopes: { icon: Cloud, tone: 'warning' },
  waiting: { icon: CloudUpload },
  synced: { icon: CloudCheck, tone: 'success' },
};

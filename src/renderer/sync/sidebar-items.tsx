import type { ReactNode } from 'react';
import { summarizeSync } from '../../shared/sync-summary';
import { useQuery } from '../api/use-query';
import { hrefOf } from '../app/navigation';
import { SidebarItem } from '../kit';
import { STATE_MARKS } from './state-marks';

export function SyncStatusItem(): ReactNode {
  const { data: status } = useQuery('get_sync_status', {});
  if (!status) return null;
  const { state, text } = summarizeSync(status);
  return <SidebarItem href={hrefOf('settings/sync')} label={text} {...STATE_MARKS[state]} />;
}

import { plural } from '../../shared/plural';
import { run } from '../api/client';
import { navigate } from '../app/navigation';
import { toast } from '../app/toasts';

/** With no remote yet, it leads to where one is set up. */
export async function syncNow(): Promise<void> {
  if ((await run('get_sync_status', {})).mode === 'local') return navigate('settings/sync');
  const { pulled, pushed } = await run('sync_now', {});
  const detail = `Received ${plural(pulled, 'record')} and sent ${pushed.toLocaleString('en')}.`;
  toast('Synced', { detail: pulled + pushed ? detail : 'There was nothing new.' });
}

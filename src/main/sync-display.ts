import type { MenuCommand } from '../shared/desktop';
import type { ErrorCode, Failure } from '../shared/errors';
import type { SyncStatus, RemoteStatus } from '../shared/operations/sync';
import { plural } from '../shared/plural';
import { summarizeRemote, summarizeSync, type SyncState } from '../shared/sync-summary';

export type TrayIcon = 'local' | 'synced' | 'syncing' | 'waiting' | 'attention' | 'news';

export interface TrayState {
  icon: TrayIcon;
  headline: string;
  /** Null when sync is not set up. */
  lastSync: string | null;
  /** A line for each remote, where there are several. */
  remotes: string[];
  conflicts: number;
}

/** A lock screen may show it, so it never holds memory text. */
export interface Notice {
  title: string;
  body: string;
  opens: MenuCommand;
}

const NEEDS_THE_PERSON: ErrorCode[] = ['SYNC_TOKEN_REFUSED', 'SYNC_READ_ONLY', 'SYNC_QUOTA'];

/** The failure that trying again will not mend. Being offline is no such failure. */
function standingFailure({ last_error: error, retry_at }: RemoteStatus): Failure | undefined {
  if (!error || error.code === 'SYNC_OFFLINE') return undefined;
  return retry_at === null || NEEDS_THE_PERSON.includes(error.code) ? error : undefined;
}

const ICONS: Record<SyncState, TrayIcon> = {
  local: 'local',
  syncing: 'syncing',
  synced: 'synced',
  waiting: 'waiting',
  offline: 'waiting',
  no_scopes: 'waiting',
  failing: 'attention',
};

function summarize(status: SyncStatus): [TrayIcon, string] {
  const { state, text } = summarizeSync(status);
  if (status.conflicts === 0 || state === 'failing') return [ICONS[state], text];
  return ['attention', `${plural(status.conflicts, 'conflict')} to resolve`];
}

/** A date, since "5 minutes ago" would go stale in a menu that is drawn only on a change. */
const inWords = (instant: string): string =>
  new Date(instant).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** There is no status while the store cannot be read. */
export function trayState(status: SyncStatus | undefined): TrayState {
  if (!status)
    return {
      icon: 'attention',
      headline: 'The store cannot be read',
      lastSync: null,
      remotes: [],
      conflicts: 0,
    };
  const [icon, headline] = summarize(status);
  const { mode, conflicts } = status;
  const lastSyncOf = ({ last_success_at }: RemoteStatus): string =>
    last_success_at ? inWords(last_success_at) : 'never';
  const several = status.remotes.length > 1 ? status.remotes : [];
  const remotes = several.map(
    (remote) => `${remote.name}: ${summarizeRemote(remote).text}, last sync ${lastSyncOf(remote)}`,
  );
  return {
    icon,
    headline,
    lastSync: mode === 'local' ? null : `Last sync: ${lastSyncOf(status)}`,
    remotes,
    conflicts,
  };
}

export const failureNotice = (title: string, { message, remediation }: Failure): Notice => ({
  title,
  body: `${message} ${remediation}`.replaceAll('`', ''),
  opens: 'sync_settings',
});

/** Each trouble is announced once, when it begins. Conflicts from before this start are old news. */
export function noticeOf(before: SyncStatus | undefined, now: SyncStatus): Notice | undefined {
  for (const remote of now.remotes) {
    const failure = standingFailure(remote);
    const earlier = before?.remotes.find(({ url }) => url === remote.url);
    if (failure && failure.code !== (earlier && standingFailure(earlier))?.code)
      return failureNotice(
        `Sync${now.remotes.length > 1 ? ` with ${remote.name}` : ''} needs attention`,
        failure,
      );
  }
  if (before && now.last_rule_change > before.last_rule_change) {
    const body = 'Your AI clients follow the team’s rules. Activity shows the change, and can undo it.';
    return { title: 'A colleague changed a rule', body, opens: 'show_activity' };
  }
  if (!before || now.conflicts <= before.conflicts) return undefined;
  return {
    title: `${plural(now.conflicts, 'conflict')} to resolve`,
    body: 'A memory was changed in two places. Both texts are kept until you choose.',
    opens: 'show_conflicts',
  };
}

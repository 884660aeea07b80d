/** How the commands of sync put things. */
import { Option } from 'commander';
import type { Output } from '../../shared/operations';
import type { RemoteStatus, SyncStatus } from '../../shared/operations/sync';
import { plural } from '../../shared/plural';
import { PERSONAL } from '../../shared/scopes';
import { quoteForShell } from '../../shared/shell';
import { summarizeRemote } from '../../shared/sync-summary';
import { table } from '../output';

type Row = [label: string, value: string];

export interface RemoteOption {
  remote?: string;
}

export const remoteOption = (): Option =>
  new Option('--remote <name>', 'which remote, where there are several');

function remoteRows(status: RemoteStatus, { mode, remotes }: SyncStatus): Row[] {
  const { url, last_error: error, progress } = status;
  const every = status.auto_sync ? `every ${status.interval_seconds} s` : 'on demand only';
  // A machine takes a new id after a repair, and with each remote-only process.
  const devices = new Set(
    status.devices.map(
      ({ name, author, this_device }) => name + (this_device ? ' (this one)' : author ? ` (${author})` : ''),
    ),
  );
  const rows: Row[] = [
    [
      remotes.length > 1 ? `Sync: ${status.name}` : 'Sync',
      summarizeRemote(status).text +
        (progress ? ` ${progress.label}: ${progress.done.toLocaleString('en')}` : ''),
    ],
    [
      'Remote',
      url
        ? `${url} (${[status.team && 'team', status.encrypted && 'encrypted', mode === 'remote_only' ? 'remote only' : every].filter(Boolean).join(', ')})`
        : '',
    ],
    ['Scopes', status.scopes === 'all' ? '' : `${status.scopes} (\`loci sync scopes\`)`],
    [
      'Token',
      status.token_kept_in
        ? `in the ${status.token_kept_in === 'file' ? 'data folder, in a private file' : status.token_kept_in}`
        : '',
    ],
    ['Last sync', status.last_success_at ?? 'never'],
    ['Waiting', status.changes_waiting ? plural(status.changes_waiting, 'change') : ''],
    ['Last error', error ? `${error.message} ${error.remediation}` : ''],
    ['Devices', [...devices].join(', ')],
    ...status.warnings.map((warning): Row => ['Warning', warning]),
    ...status.set_aside.map(({ kind, id, cause }): Row => ['Set aside', `${kind} ${id}: ${cause}`]),
  ];
  return rows.filter(([, value]) => value);
}

export function statusRows(status: SyncStatus): Row[] {
  if (status.mode === 'local') return [['Sync', 'off: on this device only (`loci sync connect`)']];
  return (status.remotes.length ? status.remotes : [status]).flatMap((remote) => remoteRows(remote, status));
}

export function describeResult(
  { pulled, pushed, status }: Output<'sync_now'>,
  synced = status.remotes,
): string {
  const hasSeveral = status.remotes.length > 1;
  const moved = `Received ${plural(pulled, 'record')} and sent ${pushed.toLocaleString('en')}.`;
  const notes = synced.flatMap(({ name, scopes, warnings }) => {
    const choose = `loci sync scopes ${hasSeveral ? `--remote ${quoteForShell(name)} ` : ''}--on NAME`;
    const unchosen =
      scopes === 'none' ? [`No scope is chosen, so nothing syncs yet. Choose with \`${choose}\`.`] : [];
    return [...unchosen, ...warnings].map((note) => (hasSeveral ? `${name}: ${note}` : note));
  });
  return [
    ...(synced.every(({ scopes }) => scopes === 'none') ? [] : [pulled + pushed ? moved : 'Up to date.']),
    ...(status.conflicts ? [`${plural(status.conflicts, 'conflict')}: see \`loci conflicts\`.`] : []),
    ...notes,
  ].join('\n');
}

export const describeScopes = ({ scopes, new_workspaces }: Output<'list_sync_scopes'>): string =>
  table([
    ['Syncs', 'Scope', 'Here', 'On the remote'],
    ...scopes.map(({ synced, workspace, memories, on_remote }) => [
      synced ? 'yes' : 'no',
      workspace === PERSONAL ? 'personal' : (workspace ?? 'global'),
      memories.toLocaleString('en'),
      on_remote.toLocaleString('en'),
    ]),
    [new_workspaces ? 'yes' : 'no', 'new (workspaces not listed here)'],
  ]);

import { Option, type Command } from 'commander';
import { colleagueChangeLine } from '../../shared/colleague-words';
import { localDay } from '../../shared/time';
import { onStore, toList, toNumber, type CommandGroup } from '../command';
import { table } from '../output';
import { registerConnection } from './sync-connection';
import { describeResult, describeScopes, remoteOption, statusRows, type RemoteOption } from './sync-text';

function registerSettings(sync: Command): void {
  sync
    .command('status')
    .description('show how sync is doing, without using the network')
    .addOption(remoteOption())
    .action(({ remote }: RemoteOption) =>
      onStore(async (run) => {
        const json = await run('get_sync_status', { remote });
        return { json, text: table(statusRows(json)) };
      }),
    );

  sync
    .command('scopes')
    .description('show or choose which scopes sync')
    .option('--on <scope>', 'a workspace by name, id or folder, or: global, personal, new, all', toList)
    .option('--off <scope>', 'the same; nothing of it leaves this device any more', toList)
    .option('--with-credentials', 'share with a team although memories hold some')
    .addOption(remoteOption())
    .action(
      ({
        on = [],
        off = [],
        remote,
        withCredentials,
      }: RemoteOption & { on?: string[]; off?: string[]; withCredentials?: boolean }) =>
        onStore(async (run) => {
          if (on.length + off.length === 0) {
            const json = await run('list_sync_scopes', { remote });
            return { json, text: describeScopes(json) };
          }
          const said = (word: string): boolean | undefined =>
            off.includes(word) ? false : on.includes(word) || undefined;
          const isWorkspace = (name: string): boolean => !['all', 'global', 'new'].includes(name);
          const json = await run('set_sync_scopes', {
            remote,
            all: said('all'),
            global: said('global'),
            new_workspaces: said('new'),
            on: on.filter(isWorkspace),
            off: off.filter(isWorkspace),
            with_credentials: withCredentials,
          });
          return { json, text: [describeScopes(json), json.notice].filter(Boolean).join('\n\n') };
        }),
    );

  sync
    .command('settings')
    .description('turn automatic sync on or off, or set its period')
    .addOption(
      new Option('--auto <on|off>', 'whether the app or a helper syncs by itself').choices(['on', 'off']),
    )
    .option('--interval <seconds>', 'default: 300', toNumber)
    .addOption(new Option('--remote <name>', 'for this remote alone'))
    .action(({ auto, interval, remote }: RemoteOption & { auto?: string; interval?: number }) =>
      onStore(async (run) => {
        const json = await run('set_sync_settings', {
          remote,
          auto_sync: auto ? auto === 'on' : undefined,
          interval_seconds: interval,
        });
        const rows = [
          ['Automatic', json.auto_sync ? 'on' : 'off'],
          ['Interval', `${json.interval_seconds} s`],
        ];
        return { json, text: table(rows) };
      }),
    );
}

function registerChanges(sync: Command): void {
  sync
    .command('changes')
    .description('list what colleagues changed, the latest first')
    .option('--rules', 'only changes to rules, preferences and what is pinned')
    .option('--limit <count>', 'how many to show', toNumber, 30)
    .action(({ rules, limit }: { rules?: boolean; limit: number }) =>
      onStore(async (run) => {
        const json = await run('list_colleague_changes', { only_rules: rules, limit });
        const rows = json.changes.map((change) => [
          localDay(Date.parse(change.at)),
          colleagueChangeLine(change),
          { possible: `loci undo ${change.changeset_id}`, done: '(undone)', none: '' }[change.undo],
        ]);
        return { json, text: rows.length ? table(rows) : 'No colleague has changed anything lately.' };
      }),
    );
}

export const syncCommands: CommandGroup = {
  register(program) {
    const sync = program.command('sync').description('exchange changes with every remote now');
    sync
      .command('now', { isDefault: true })
      .description('the same as `loci sync`, which takes these options too')
      .addOption(new Option('--remote <name>', 'only this remote'))
      .option('--compare', 'read every row again, and send what the remote lacks or holds damaged')
      .action(({ remote, compare }: RemoteOption & { compare?: boolean }) =>
        onStore(async (run) => {
          const json = await run('sync_now', { remote, compare });
          const named = json.status.remotes.filter(({ name }) => name === remote);
          return { json, text: describeResult(json, named.length ? named : undefined) };
        }),
      );
    registerConnection(sync);
    registerSettings(sync);
    registerChanges(sync);
  },

  async status(run) {
    const sync = await run('get_sync_status', {});
    return { json: { sync }, rows: statusRows(sync) };
  },
};

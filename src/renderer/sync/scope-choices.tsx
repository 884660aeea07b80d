import { Folder, FolderPlus, Globe, UserRound } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toFailure } from '../../shared/errors';
import type { Input, Output } from '../../shared/operations';
import type { RemoteStatus } from '../../shared/operations/sync';
import { plural } from '../../shared/plural';
import { PERSONAL } from '../../shared/scopes';
import { run } from '../api/client';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { Callout, Card, confirm, Loaded, Section, SettingsRow, Switch } from '../kit';

type Scope = Output<'list_sync_scopes'>['scopes'][number];

const confirmSharingGlobal = ({ memories }: Scope): Promise<boolean> =>
  confirm({
    title: 'Share your global memories with the team?',
    description: `${plural(memories, 'memory')} will reach everyone who uses this database, and so will every global one from now on that is not private.`,
    action: 'Share',
  });

export function ScopeChoices({ status }: { status: RemoteStatus }): ReactNode {
  const query = useQuery('list_sync_scopes', { remote: status.name });
  const [notice, setNotice] = useState<string | null>(null);
  const isFixed = status.overridden_by.includes('LOCI_SYNC_SCOPES');
  async function choose(change: Input<'set_sync_scopes'>): Promise<void> {
    try {
      setNotice((await run('set_sync_scopes', { ...change, remote: status.name })).notice);
    } catch (error) {
      const { message, context } = toFailure(error);
      if (context?.parameter !== 'with_credentials') throw error;
      const description = `${message} To keep them from the team, make them private first.`;
      if (await confirm({ title: 'Share credentials with the team?', description, action: 'Share' }))
        await choose({ ...change, with_credentials: true });
    }
  }
  const chooseForNew = useAction((synced: boolean) => choose({ new_workspaces: synced }));
  const toggle = useAction(async (scope: Scope, synced: boolean) => {
    if (scope.workspace !== null) await choose({ [synced ? 'on' : 'off']: [scope.workspace] });
    else if (!synced || !status.team || (await confirmSharingGlobal(scope))) await choose({ global: synced });
  });

  return (
    <Section
      title="What syncs"
      description={
        isFixed
          ? 'LOCI_SYNC_SCOPES decides this.'
          : `What is turned off neither leaves this device nor arrives on it, and nor do links to it.${status.team ? ' Private and personal memories never go to a team.' : ''}`
      }
    >
      <Loaded query={query}>
        {({ scopes, new_workspaces }) => (
          <Card rows>
            {scopes.map((scope) => (
              <SettingsRow
                key={scope.workspace}
                icon={scope.workspace === null ? Globe : scope.workspace === PERSONAL ? UserRound : Folder}
                label={scope.name}
                description={[
                  scope.workspace !== scope.name && scope.workspace !== PERSONAL && scope.workspace,
                  `${plural(scope.memories, 'memory')} here`,
                  `${scope.on_remote.toLocaleString('en')} on the remote`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              >
                <Switch
                  checked={scope.synced}
                  disabled={isFixed}
                  onChange={(synced) => toggle.start(scope, synced)}
                />
              </SettingsRow>
            ))}
            <SettingsRow
              icon={FolderPlus}
              label="New workspaces"
              description="Those that appear later, here or on the remote."
            >
              <Switch checked={new_workspaces} disabled={isFixed} onChange={chooseForNew.start} />
            </SettingsRow>
          </Card>
        )}
      </Loaded>
      <div role="status">{notice && <Callout tone="accent">{notice}</Callout>}</div>
    </Section>
  );
}

import { FolderGit2 } from 'lucide-react';
import { lazy } from 'react';
import { toOutcome } from '../../shared/errors';
import { run, subscribe } from '../api/client';
import type { Feature } from '../app/feature';
import { workspaceNames } from '../kit';

const WorkspaceSettings = lazy(async () => ({
  default: (await import('./workspace-settings')).WorkspaceSettings,
}));

async function readNames(): Promise<void> {
  const { names } = await run('list_workspace_names', {});
  workspaceNames.clear();
  for (const { id, name } of names) workspaceNames.set(id, name);
}

export const feature: Feature = {
  start() {
    // A store that cannot be read says so elsewhere.
    const read = (): void => void toOutcome(readNames);
    read();
    subscribe((event) => event.type === 'changes' && event.reload && read());
  },
  settings: [
    { id: 'workspaces', title: 'Workspaces', icon: FolderGit2, order: 15, component: WorkspaceSettings },
  ],
};

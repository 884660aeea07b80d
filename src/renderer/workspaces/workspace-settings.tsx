import { Ellipsis, FolderGit2, Merge, PencilLine, Split } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Run, Output } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { PERSONAL } from '../../shared/scopes';
import { useAction } from '../api/use-action';
import { useQuery } from '../api/use-query';
import { toast } from '../app/toasts';
import {
  Card,
  Dialog,
  EmptyState,
  FailureNote,
  Field,
  FormButtons,
  IconButton,
  Input,
  Loaded,
  Menu,
  Section,
  Select,
  SettingsRow,
  showDialog,
  type MenuItem,
} from '../kit';
import { newChangeset } from '../undo/undo';

type Workspace = Output<'list_workspaces'>['workspaces'][number];

interface DialogProps {
  workspace: Workspace;
  onClose: () => void;
}

/** Does one change, and offers its undo. */
async function change(said: string, work: (run: Run) => Promise<unknown>): Promise<void> {
  const { run, undo } = newChangeset();
  await work(run);
  toast(said, { undo });
}

function RenameDialog({ workspace, onClose }: DialogProps): ReactNode {
  const [name, setName] = useState(workspace.name);
  const rename = useAction(
    () =>
      change(`Renamed ${workspace.name}`, (run) =>
        run('rename_workspace', { workspace: workspace.id, name }),
      ).then(onClose),
    { inlineError: true },
  );
  return (
    <Dialog
      title={`Rename ${workspace.name}`}
      description="The name syncs with the workspace. Its clones still find it by their remote."
      onClose={onClose}
      onSubmit={rename.start}
      footer={<FormButtons action="Rename" busy={rename.pending} onCancel={onClose} />}
    >
      <Field label="Name">
        <Input autoFocus maxLength={80} value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      <FailureNote failure={rename.error} />
    </Dialog>
  );
}

function JoinDialog({ workspace, others, onClose }: DialogProps & { others: Workspace[] }): ReactNode {
  const [into, setInto] = useState(others[0]?.id ?? '');
  const join = useAction(
    () =>
      change(`Joined ${workspace.name}`, (run) =>
        run('join_workspaces', { workspace: workspace.id, into }),
      ).then(onClose),
    { inlineError: true },
  );
  return (
    <Dialog
      title={`Join ${workspace.name} to another`}
      description="Both projects then read the same memories. They can be split again."
      onClose={onClose}
      onSubmit={join.start}
      footer={<FormButtons action="Join" busy={join.pending} onCancel={onClose} />}
    >
      <Field label="Into">
        <Select
          value={into}
          options={others.map(({ id, name }) => ({ value: id, label: `${name} (${id})` }))}
          onChange={setInto}
        />
      </Field>
      <FailureNote failure={join.error} />
    </Dialog>
  );
}

function WorkspaceRow({ workspace, others }: { workspace: Workspace; others: Workspace[] }): ReactNode {
  const { id, name, memories, aliases, follows } = workspace;
  const items: MenuItem[] = [
    {
      title: 'Rename…',
      icon: PencilLine,
      run: () => showDialog((close) => <RenameDialog workspace={workspace} onClose={() => close()} />),
    },
    others.length > 0 && {
      title: 'Join to another…',
      icon: Merge,
      run: () =>
        showDialog((close) => <JoinDialog workspace={workspace} others={others} onClose={() => close()} />),
    },
    ...[...aliases, ...follows].map((part) => ({
      title: `Split from ${part}`,
      icon: Split,
      run: () => change(`Split ${name}`, (run) => run('split_workspace', { workspace: id, part })),
    })),
  ];
  const facts = [
    id !== name && id,
    plural(memories, 'memory'),
    aliases.length > 0 && `includes ${aliases.join(', ')}`,
    follows.length > 0 && `also reads ${follows.join(', ')}`,
  ];
  return (
    <SettingsRow icon={FolderGit2} label={name} description={facts.filter(Boolean).join(' · ')}>
      <Menu trigger={<IconButton icon={Ellipsis} label={`Change ${name}`} />} items={items} />
    </SettingsRow>
  );
}

export function WorkspaceSettings(): ReactNode {
  return (
    <Section
      title="Workspaces"
      description="One for each project: a repository, known by its remote, or a folder."
    >
      <Loaded query={useQuery('list_workspaces', { with_conversations: true }, { refresh: 'records' })}>
        {({ workspaces: listed }) => {
          const workspaces = listed.filter(({ id }) => id !== PERSONAL);
          if (workspaces.length === 0)
            return (
              <EmptyState
                icon={FolderGit2}
                title="No workspaces yet"
                description="One appears when a client stores a memory in a project."
              />
            );
          return (
            <Card rows>
              {workspaces.map((workspace) => (
                <WorkspaceRow
                  key={workspace.id}
                  workspace={workspace}
                  others={workspaces.filter((other) => other !== workspace)}
                />
              ))}
            </Card>
          );
        }}
      </Loaded>
    </Section>
  );
}

import { FolderGit2, FolderPlus, Globe, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useQuery } from '../api/use-query';
import { Finder, matchesWords, showDialog } from '../kit';

interface Destination {
  name: string;
  place: { scope: 'global' } | { workspace: string };
}

function WorkspaceDialog({ close }: { close: (destination?: Destination) => void }): ReactNode {
  const [query, setQuery] = useState('');
  const { data, loading } = useQuery('list_workspaces', {}, { refresh: 'never' });
  const typed = query.trim();
  const known: (Destination & { icon: LucideIcon; note: string })[] = [
    { name: 'Global', place: { scope: 'global' }, icon: Globe, note: 'Recalled in every project' },
    ...(data?.workspaces ?? []).map(({ id, name }) => ({
      name,
      place: { workspace: id },
      icon: FolderGit2,
      note: id,
    })),
  ];
  const choices = known.filter(({ name, note }) => matchesWords(typed, `${name} ${note}`));
  if (typed && choices.length === 0) {
    choices.push({ name: typed, place: { workspace: typed }, icon: FolderPlus, note: 'A new workspace' });
  }
  const options = choices.map(({ icon: Icon, note, ...destination }) => ({
    id: note,
    choose: () => close(destination),
    content: (
      <>
        <Icon />
        <span className="truncate option-title">{destination.name}</span>
        <span className="grow truncate muted small">{note}</span>
      </>
    ),
  }));
  return (
    <Finder
      title="Move to a workspace"
      placeholder="Move to a workspace, by name, folder or remote URL…"
      {...{ query, options, loading }}
      onQuery={setQuery}
      onClose={() => close()}
    />
  );
}

export const askForWorkspace = (): Promise<Destination | undefined> =>
  showDialog<Destination>((close) => <WorkspaceDialog close={close} />);

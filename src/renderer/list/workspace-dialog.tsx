import { FolderGit2, FolderPlus, Globe, UserRound, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { PERSONAL } from '../../shared/scopes';
import { useQuery } from '../api/use-query';
import { Finder, isSameName, matchesWords, showDialog } from '../kit';

interface Destination {
  name: string;
  place: { scope: 'global' | 'personal' } | { workspace: string };
}

function WorkspaceDialog({ close }: { close: (destination?: Destination) => void }): ReactNode {
  const [query, setQuery] = useState('');
  const { data, loading, error } = useQuery('list_workspaces', {}, { refresh: 'never' });
  const typed = query.trim();
  const known: (Destination & { icon: LucideIcon; note: string })[] = [
    { name: 'Global', place: { scope: 'global' }, icon: Globe, note: 'Recalled in every project' },
    {
      name: 'Personal',
      place: { scope: 'personal' },
      icon: UserRound,
      note: 'Outside work: no project or team sees it',
    },
    ...(data?.workspaces ?? [])
      .filter(({ id }) => id !== PERSONAL)
      .map(({ id, name }) => ({
        name,
        place: { workspace: id },
        icon: FolderGit2,
        note: id,
      })),
  ];
  const idOf = ({ place }: Destination): string => ('workspace' in place ? place.workspace : '');
  const choices = known.filter((each) => matchesWords(typed, `${each.name} ${idOf(each)}`));
  const isTyped = (each: Destination): boolean => isSameName(typed, each.name) || typed === idOf(each);
  // A move may publish, so Enter goes where the words say, and never to a name that only holds them.
  if (typed && !choices.some(isTyped))
    choices.unshift({ name: typed, place: { workspace: typed }, icon: FolderPlus, note: 'A new workspace' });
  if (typed) choices.sort((a, b) => Number(isTyped(b)) - Number(isTyped(a)));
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
      {...{ query, options, loading, error }}
      onQuery={setQuery}
      onClose={() => close()}
    />
  );
}

export const askForWorkspace = (): Promise<Destination | undefined> =>
  showDialog<Destination>((close) => <WorkspaceDialog close={close} />);

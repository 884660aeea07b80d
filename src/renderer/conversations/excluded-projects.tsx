import { useState, type ReactNode } from 'react';
import { PERSONAL } from '../../shared/scopes';
import { run } from '../api/client';
import { useQuery } from '../api/use-query';
import { attempt, toast } from '../app/toasts';
import {
  Button,
  Card,
  Finder,
  matchesWords,
  Section,
  SettingsRow,
  showDialog,
  workspaceInWords,
  type FinderOption,
} from '../kit';
import { eraseConversations } from './erase';

function ProjectFinder({
  excluded,
  close,
}: {
  excluded: string[];
  close: (project?: string) => void;
}): ReactNode {
  const [query, setQuery] = useState('');
  const { data, loading, error } = useQuery(
    'list_workspaces',
    { with_conversations: true },
    { refresh: 'never' },
  );
  const typed = query.trim();
  const options: FinderOption[] = (data?.workspaces ?? [])
    .filter(
      ({ id, name }) => id !== PERSONAL && !excluded.includes(id) && matchesWords(typed, `${name} ${id}`),
    )
    .map(({ id, name }) => ({
      id,
      name: id === typed ? id : name,
      content: (
        <>
          {name} <span className="muted truncate">{id}</span>
        </>
      ),
      choose: () => close(id),
    }));
  // A project can be excluded before Loci has heard anything in it.
  if (/[\\/]/.test(typed) && !options.some(({ id }) => id === typed))
    options.unshift({
      id: typed,
      content: <span className="truncate">The folder {typed}</span>,
      choose: () => close(typed),
    });
  return (
    <Finder
      title="Exclude a project"
      placeholder="A project’s name, or the path of its folder…"
      onQuery={setQuery}
      onClose={() => close()}
      {...{ query, options, loading, error }}
    />
  );
}

function ExcludedRow({ project }: { project: string }): ReactNode {
  const name = workspaceInWords(project);
  const selection = { workspace: project };
  const kept = useQuery('count_conversations', selection).data?.conversations;
  return (
    <SettingsRow label={name} description={project}>
      {!!kept && (
        <Button
          variant="ghost"
          onClick={() => attempt(() => eraseConversations({ selection, about: `What was said in ${name}` }))}
        >
          Delete the {kept.toLocaleString('en')} kept…
        </Button>
      )}
      <Button
        aria-label={`Include ${name}`}
        onClick={() => attempt(() => run('set_conversation_settings', { include: project }))}
      >
        Include
      </Button>
    </SettingsRow>
  );
}

export function ExcludedProjects({ excluded }: { excluded: string[] }): ReactNode {
  async function add(): Promise<void> {
    const exclude = await showDialog<string>((close) => <ProjectFinder {...{ excluded, close }} />);
    if (!exclude) return;
    await run('set_conversation_settings', { exclude });
    toast(`Excluded ${workspaceInWords(exclude)}`, {
      detail: 'What is kept of it already stays until you delete it.',
    });
  }
  return (
    <Section
      title="Excluded projects"
      description="Nothing that is said in these is kept."
      actions={<Button onClick={() => attempt(add)}>Exclude a project…</Button>}
    >
      <Card rows>
        {excluded.map((project) => (
          <ExcludedRow key={project} project={project} />
        ))}
        {excluded.length === 0 && <p className="muted">No project is excluded.</p>}
      </Card>
    </Section>
  );
}

import { Command as CommandIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useQuery } from '../api/use-query';
import { availableCommands } from '../app/commands';
import type { Command } from '../app/feature';
import { focusPanel, openMemory } from '../app/navigation';
import { Finder, Kbd, memoryOption, showDialog, type FinderOption } from '../kit';

const RECENT_SHOWN = 4;
const HITS_SHOWN = 8;

/** What is at hand comes first. `*` stands for the groups of the present screen and of features. */
const GROUP_ORDER = ['Selection', 'Memory', 'General', '*', 'Navigate', 'View', 'Settings'];
const rankOf = ({ group = 'General' }: Command): number =>
  GROUP_ORDER.indexOf(GROUP_ORDER.includes(group) ? group : '*');

type Work = () => unknown;

function commandOption(
  { id, title, liveTitle: Title, icon: Icon = CommandIcon, shortcut }: Command,
  group: string,
  choose: () => void,
): FinderOption {
  const content = (
    <>
      <Icon />
      <span className="grow truncate">{Title ? <Title /> : title}</span>
      {shortcut && <Kbd shortcut={shortcut} />}
    </>
  );
  return { id, name: title, group, choose, content };
}

/** Whether every word of the query starts a word of the title. */
function startsWords(query: string, title: string): boolean {
  return query.split(/\s+/).every((word) => ` ${title}`.toLowerCase().includes(` ${word.toLowerCase()}`));
}

function open(id: string): void {
  flushSync(() => openMemory(id));
  focusPanel();
}

function Palette({ commands, close }: { commands: Command[]; close: (work?: Work) => void }): ReactNode {
  const [typed, setTyped] = useState('');
  const query = typed.trim();
  const { data, loading, error } = useQuery(
    'search_memories',
    { query, limit: query ? HITS_SHOWN : RECENT_SHOWN },
    { refresh: 'never' },
  );
  const memories = (data?.memories ?? []).map((memory) => ({
    ...memoryOption(memory, () => close(() => open(memory.id))),
    group: query ? 'Memories' : 'Recent',
  }));
  const asOption =
    (group?: string) =>
    (command: Command): FinderOption =>
      commandOption(command, group ?? command.group ?? 'General', () => close(command.run));
  const named = commands.filter(({ title }) => startsWords(query, title));
  const related = commands.filter(
    (command) =>
      !named.includes(command) &&
      startsWords(query, `${command.title} ${command.keywords ?? ''} ${command.group ?? ''}`),
  );
  const options = query
    ? [...[...named, ...related].map(asOption('Commands')), ...memories]
    : [...memories, ...commands.map(asOption())];
  return (
    <Finder
      title="Command palette"
      placeholder="Search memories, or type a command…"
      query={typed}
      onQuery={setTyped}
      {...{ options, loading, error }}
      onClose={() => close()}
    />
  );
}

let isOpen = false;

export async function showPalette(): Promise<void> {
  // The desktop app's menu can ask while it is open.
  if (isOpen) return;
  isOpen = true;
  const commands = availableCommands().filter(
    ({ id }, index, all) => id !== 'palette.open' && all.findIndex((other) => other.id === id) === index,
  );
  commands.sort((a, b) => rankOf(a) - rankOf(b));
  // The palette is gone, and has given the focus back, before the work moves it.
  const work = await showDialog<Work>((close) => (
    <Palette commands={commands} close={(chosen) => flushSync(() => close(chosen))} />
  ));
  isOpen = false;
  await work?.();
}

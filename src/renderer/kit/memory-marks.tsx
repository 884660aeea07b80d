import {
  Box,
  Braces,
  Bug,
  CircleHelp,
  Compass,
  Cpu,
  FileCode,
  FolderKanban,
  Heart,
  KeyRound,
  Lightbulb,
  ListChecks,
  MessagesSquare,
  Signpost,
  SquareCheck,
  StickyNote,
  Terminal,
  Workflow,
  Wrench,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { spokenName, type Named } from '../../shared/author-words';
import type { MemoryType } from '../../shared/memory';
import { CLIENT_IDS, CLIENT_NAMES, MCP_NAMES } from '../../shared/operations/clients';
import { defaultWorkspaceName } from '../../shared/scopes';
import type { Author } from '../../shared/values';
import { openMemory } from '../app/navigation';
import { withoutMarks } from './plain-text';

const TYPE_MARKS: Record<MemoryType, [icon: LucideIcon, hue: string]> = {
  task: [SquareCheck, 'blue'],
  code_pattern: [Braces, 'teal'],
  problem: [CircleHelp, 'orange'],
  solution: [KeyRound, 'green'],
  project: [FolderKanban, 'violet'],
  technology: [Cpu, 'teal'],
  error: [Bug, 'red'],
  fix: [Wrench, 'green'],
  command: [Terminal, 'teal'],
  file_context: [FileCode, 'teal'],
  workflow: [Workflow, 'blue'],
  conversation: [MessagesSquare, 'gray'],
  decision: [Signpost, 'violet'],
  preference: [Heart, 'pink'],
  directive: [Compass, 'pink'],
  requirement: [ListChecks, 'blue'],
  insight: [Lightbulb, 'yellow'],
  entity: [Box, 'blue'],
  general: [StickyNote, 'gray'],
};

/** `code_pattern` and `DEPENDS_ON` become `Code pattern` and `Depends on`. */
export const inWords = (name: string): string =>
  name.charAt(0).toUpperCase() + name.slice(1).toLowerCase().replaceAll('_', ' ');

export function TypeIcon({ type }: { type: MemoryType }): ReactNode {
  const [Icon, hue] = TYPE_MARKS[type];
  return <Icon style={{ color: `var(--${hue})` }} />;
}

/** A memory's title, which opens it in the panel. */
export function MemoryLink({
  memory,
}: {
  memory: { id: string; title: string; type?: MemoryType };
}): ReactNode {
  return (
    <button type="button" className="memory-link" onClick={() => openMemory(memory.id)}>
      {memory.type && <TypeIcon type={memory.type} />}
      <span className="truncate" dir="auto">
        {withoutMarks(memory.title)}
      </span>
    </button>
  );
}

const KNOWN_CLIENTS = new Map(CLIENT_IDS.map((id) => [MCP_NAMES[id], CLIENT_NAMES[id]]));

/** A known client goes by the name of its product, as in the settings. */
export const nameInWords = (author: Named): string =>
  spokenName({ ...author, client: KNOWN_CLIENTS.get(author.client) ?? author.client });

/** For a name from the log of calls, which only AI clients make. */
export const clientName = (client: string): string => nameInWords({ client, role: 'client' });

export const authorInWords = (author: Author): string =>
  author.device ? `${nameInWords(author)} on ${author.device}` : nameInWords(author);

/** Kept up to date by the workspaces' feature. */
export const workspaceNames = new Map<string, string>();

/** Null is the global scope. */
export const workspaceInWords = (id: string | null): string =>
  id === null ? 'Global' : (workspaceNames.get(id) ?? defaultWorkspaceName(id));

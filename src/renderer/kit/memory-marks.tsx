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
import { authorName, spokenName } from '../../shared/author-words';
import type { MemoryCard, MemoryType } from '../../shared/memory';
import { defaultWorkspaceName } from '../../shared/scopes';
import type { Author } from '../../shared/values';
import { openMemory } from '../app/navigation';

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
        {memory.title}
      </span>
    </button>
  );
}

const plainLines = (markdown: string): string[] =>
  markdown
    .split('\n')
    .map((line) => line.trim().replace(/^(…?)(?:#{1,6}|[-*>])\s+|^(?:```|~~~|---).*/, '$1'))
    .filter(Boolean);
const joined = (lines: string[]): string =>
  lines.join(' · ').replace(/\*\*|`|\[\[|\]\]|\[([^[\]]+)\]\(https?:[^\s()]*\)/g, '$1');

export const asPlainLine = (markdown: string): string => joined(plainLines(markdown));

/** The start of a memory's text as one plain line, without the part that its title repeats. */
export function previewOf({ title, snippet }: Pick<MemoryCard, 'title' | 'snippet'>): string {
  const lines = plainLines(snippet);
  if (lines[0] === title || (title.endsWith('…') && lines[0]?.startsWith(title.slice(0, -1)))) lines.shift();
  return joined(lines);
}

/** For a name from the log of calls, which only AI clients make. */
export const clientName = (client: string): string => authorName({ client, role: 'client' });

export const authorInWords = (author: Author): string =>
  author.device ? `${spokenName(author)} on ${author.device}` : spokenName(author);

/** Kept up to date by the workspaces' feature. */
export const workspaceNames = new Map<string, string>();

/** Null is the global scope. */
export const workspaceInWords = (id: string | null): string =>
  id === null ? 'Global' : (workspaceNames.get(id) ?? defaultWorkspaceName(id));

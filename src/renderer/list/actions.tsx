/** What can be done to several memories at once, wherever they were selected. Each can be undone. */
import { Archive, ArchiveRestore, FolderInput, Lock, Tag, Trash2, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Input } from '../../shared/operations';
import { plural } from '../../shared/plural';
import { describeAudience, describeTakingBack } from '../../shared/scopes';
import type { Command } from '../app/feature';
import { closeMemory, useRoute } from '../app/navigation';
import { toast } from '../app/toasts';
import { saveDrafts } from '../editor/drafts';
import { newChangeset } from '../undo/undo';
import { ActionBar, type BarAction } from './action-bar';
import { askForTags } from './tag-dialog';
import { askForWorkspace } from './workspace-dialog';

type Ids = readonly string[];
type Change = Omit<Input<'change_memories'>, 'memory_ids'>;

export async function changeMemories(
  ids: Ids,
  fields: Change,
  inWords: (memories: string) => string,
): Promise<void> {
  // An edit that was saved after a move to the trash would bring its memory back.
  await saveDrafts();
  const { run, undo } = newChangeset();
  const {
    changed_ids,
    shared_with = [],
    taken_back_from = [],
  } = await run('change_memories', { memory_ids: [...ids], ...fields });
  if (changed_ids.length === 0) return toast('Nothing needed to change', { tone: 'info' });
  const detail = [
    ...(taken_back_from.length ? [describeTakingBack(taken_back_from)] : []),
    ...(shared_with.length ? [describeAudience(shared_with)] : []),
  ].join(' ');
  toast(inWords(plural(changed_ids.length, 'memory')), { detail: detail || undefined, undo });
}

async function tagMemories(ids: Ids): Promise<void> {
  const edits = await askForTags(ids.length);
  if (edits) await changeMemories(ids, edits, (memories) => `Changed the tags of ${memories}`);
}

export async function moveMemories(ids: Ids): Promise<void> {
  const chosen = await askForWorkspace();
  if (chosen) await changeMemories(ids, chosen.place, (memories) => `Moved ${memories} to ${chosen.name}`);
}

export const setPrivate = (ids: Ids, isPrivate: boolean): Promise<void> =>
  changeMemories(ids, { private: isPrivate }, (memories) =>
    isPrivate ? `Made ${memories} private` : `Stopped keeping ${memories} private`,
  );

export const archiveMemories = (ids: Ids, archived = true): Promise<void> =>
  changeMemories(ids, { status: archived ? 'archived' : 'active' }, (memories) =>
    archived ? `Archived ${memories}` : `Made ${memories} active`,
  );

export async function trashMemories(ids: Ids): Promise<void> {
  await changeMemories(ids, { trashed: true }, (memories) => `Moved ${memories} to the trash`);
  if (ids.includes(useRoute.getState().memoryId ?? '')) closeMemory();
}

export const restoreMemories = (ids: Ids): Promise<void> =>
  changeMemories(ids, { trashed: false }, (memories) => `Restored ${memories}`);

/** For `useCommands` and menus. `onGone` follows an action that may take the memories out of view. */
export function selectionCommands(ids: Ids, onGone?: () => void): (Command & BarAction)[] {
  const commands = [
    {
      id: 'selection.tag',
      title: 'Tag…',
      label: 'Tag',
      icon: Tag,
      shortcut: 't',
      run: () => tagMemories(ids),
    },
    {
      id: 'selection.move',
      title: 'Move to a workspace…',
      label: 'Move',
      icon: FolderInput,
      shortcut: 'm',
      run: () => moveMemories(ids),
    },
    {
      id: 'selection.private',
      title: 'Make private',
      icon: Lock,
      keywords: 'take back team',
      run: () => setPrivate(ids, true),
    },
    {
      id: 'selection.shared',
      title: 'Stop keeping private',
      icon: Users,
      keywords: 'share team',
      run: () => setPrivate(ids, false),
    },
    {
      id: 'selection.archive',
      title: 'Archive',
      label: 'Archive',
      icon: Archive,
      shortcut: 'a',
      run: () => archiveMemories(ids).then(onGone),
    },
    {
      id: 'selection.unarchive',
      title: 'Take out of the archive',
      icon: ArchiveRestore,
      run: () => archiveMemories(ids, false),
    },
    {
      id: 'selection.trash',
      title: 'Move to the trash',
      label: 'Trash',
      icon: Trash2,
      keywords: 'delete remove',
      shortcut: 'delete',
      danger: true,
      run: () => trashMemories(ids).then(onGone),
    },
  ];
  return commands.map((command) => ({ ...command, group: 'Selection', when: () => ids.length > 0 }));
}

/** Floats at the foot of its positioned parent while anything is selected, and offers the actions as commands. */
export function SelectionBar({
  ids,
  onClear,
  children,
}: {
  ids: Ids;
  onClear: () => void;
  children?: ReactNode;
}): ReactNode {
  if (ids.length === 0) return null;
  return (
    <ActionBar count={ids.length} actions={selectionCommands(ids, onClear)} onClear={onClear}>
      {children}
    </ActionBar>
  );
}

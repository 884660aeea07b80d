import {
  Archive,
  ArchiveRestore,
  Copy,
  Ellipsis,
  Fingerprint,
  History,
  Link,
  Pin,
  RotateCcw,
  ThumbsUp,
  Trash2,
  Waypoints,
  X,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { memoryLink } from '../../shared/desktop';
import type { Memory } from '../../shared/memory';
import { run } from '../api/client';
import { useCommands } from '../app/commands';
import type { Command } from '../app/feature';
import { closeMemory, HOME_SCREEN, navigate } from '../app/navigation';
import { attempt, toast } from '../app/toasts';
import { Badge, copyText, IconButton, inWords, Menu, TypeIcon, type MenuItem } from '../kit';
import { archiveMemories, restoreMemories, trashMemories } from '../list/actions';
import { eraseMemories } from '../list/erase';
import { finalStep } from '../undo/undo';
import type { Draft } from './draft';
import { showHistory } from './history-dialog';

type Action = Command & { danger?: boolean };

function actionsOn(draft: Draft, { id, status, trashed_at }: Memory): Action[][] {
  const copying = [
    {
      id: 'memory.copy',
      title: 'Copy the text',
      icon: Copy,
      run: () => copyText(draft.state.getState().text?.content ?? ''),
    },
    { id: 'memory.copy-link', title: 'Copy the link', icon: Link, run: () => copyText(memoryLink(id)) },
    { id: 'memory.copy-id', title: 'Copy the id', icon: Fingerprint, run: () => copyText(id) },
  ];
  if (trashed_at) {
    return [
      copying,
      [
        { id: 'memory.restore', title: 'Restore', icon: RotateCcw, run: () => restoreMemories([id]) },
        {
          id: 'memory.erase',
          title: 'Delete permanently…',
          icon: Trash2,
          danger: true,
          run: () => eraseMemories([id]),
        },
      ],
    ];
  }
  async function markUseful(): Promise<void> {
    await run('touch_memory', { memory_id: id });
    finalStep('counting a use');
    toast('Marked as useful', { detail: 'It now fades more slowly.' });
  }
  const isArchived = status === 'archived';
  return [
    [
      {
        id: 'memory.show',
        title: 'Show in the graph',
        icon: Waypoints,
        run: () => navigate(HOME_SCREEN, { memory: id }),
      },
      { id: 'memory.touch', title: 'Mark as useful', icon: ThumbsUp, run: markUseful },
    ],
    copying,
    [
      {
        id: 'memory.archive',
        title: isArchived ? 'Take out of the archive' : 'Archive',
        icon: isArchived ? ArchiveRestore : Archive,
        run: () => archiveMemories([id], !isArchived),
      },
      {
        id: 'memory.trash',
        title: 'Move to the trash',
        icon: Trash2,
        keywords: 'delete remove',
        shortcut: 'mod+backspace',
        danger: true,
        run: () => trashMemories([id]),
      },
    ],
  ];
}

function Actions({ draft, memory }: { draft: Draft; memory: Memory }): ReactNode {
  const pinned = !memory.pinned;
  const pin = {
    id: 'memory.pin',
    title: pinned ? 'Pin for every conversation' : 'Unpin',
    icon: Pin,
    run: () => draft.edit({ pinned }),
  };
  const history = {
    id: 'memory.history',
    title: 'History',
    icon: History,
    keywords: 'revisions versions',
    shortcut: 'shift+h',
    run: () => showHistory(draft),
  };
  const groups = actionsOn(draft, memory);
  useCommands(
    [history, ...(memory.trashed_at ? [] : [pin]), ...groups.flat()].map((action) => ({
      ...action,
      group: 'Memory',
    })),
  );
  return (
    <>
      {!memory.trashed_at && (
        <IconButton
          icon={Pin}
          label={pin.title}
          aria-pressed={memory.pinned}
          onClick={() => attempt(pin.run)}
        />
      )}
      <IconButton
        icon={History}
        label={history.title}
        shortcut={history.shortcut}
        onClick={() => attempt(history.run)}
      />
      <Menu
        trigger={<IconButton icon={Ellipsis} label="More actions" />}
        items={groups.flatMap((group): MenuItem[] => ['separator', ...group]).slice(1)}
      />
    </>
  );
}

export function SaveStatus({ draft }: { draft: Draft }): ReactNode {
  const status = useStore(draft.state, ({ isSaved, failure, memory }) => {
    if (isSaved) return memory && failure?.code !== 'MEMORY_NOT_FOUND' ? 'Saved' : '';
    return failure ? 'Not saved' : 'Saving…';
  });
  // Announcing each save would talk over the typing. A failure has an alert of its own.
  return <span className={`save-status small ${status === 'Not saved' ? 'danger' : 'muted'}`}>{status}</span>;
}

export function PanelHeader({ draft, memory }: { draft: Draft; memory: Memory | undefined }): ReactNode {
  const isNew = useStore(draft.state, (state) => !state.memory && !!state.text);
  useCommands([
    {
      id: 'memory.close',
      title: 'Close the memory',
      icon: X,
      group: 'Memory',
      shortcut: 'escape',
      run: closeMemory,
    },
  ]);
  return (
    <header className="bar panel-bar">
      <h2 className="row grow">
        {memory && <TypeIcon type={memory.type} />}
        <span className="truncate">{memory ? inWords(memory.type) : isNew ? 'New memory' : 'Memory'}</span>
        {memory?.status === 'archived' && <Badge>Archived</Badge>}
      </h2>
      <SaveStatus draft={draft} />
      {memory && <Actions draft={draft} memory={memory} />}
      <IconButton icon={X} label="Close" shortcut="escape" onClick={closeMemory} />
    </header>
  );
}

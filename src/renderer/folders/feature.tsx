import { FolderSync } from 'lucide-react';
import type { Feature } from '../app/feature';
import { FileLine } from './file-line';
import { FolderSettings } from './folder-settings';
import { showLinkDialog } from './link-dialog';
import './folders.css';

export const feature: Feature = {
  settings: [
    { id: 'folders', title: 'Linked folders', icon: FolderSync, order: 55, component: FolderSettings },
  ],
  commands: [
    {
      id: 'link_folder',
      title: 'Link a folder of notes…',
      icon: FolderSync,
      group: 'Data',
      keywords: 'obsidian vault markdown watch sync files logseq',
      run: () => showLinkDialog(),
    },
  ],
  memoryNotices: [{ order: 90, component: FileLine }],
};

import type { ContextMenuParams, MenuItemConstructorOptions as Item } from 'electron';
import { MENU_COMMANDS, type MenuCommand } from '../shared/desktop';

export const SEPARATOR: Item = { type: 'separator' };

export interface MenuActions {
  command: (command: MenuCommand) => void;
  open: () => void;
  capture: () => void;
  sync: () => void;
}

function commandItem(command: MenuCommand, actions: MenuActions): Item {
  const { label, accelerator } = MENU_COMMANDS[command];
  return { label, ...(accelerator && { accelerator }), click: () => actions.command(command) };
}

const roles = (...names: NonNullable<Item['role']>[]): Item[] => names.map((role) => ({ role }));

export function applicationMenu(
  actions: MenuActions,
  { isMac, isPackaged }: { isMac: boolean; isPackaged: boolean },
): Item[] {
  const commands = (...names: MenuCommand[]): Item[] => names.map((name) => commandItem(name, actions));
  const menu = (label: string, ...groups: (Item[] | false)[]): Item => ({
    label,
    submenu: groups.flatMap((group) => (group ? [SEPARATOR, ...group] : [])).slice(1),
  });
  const about = [...roles('about'), ...commands('check_for_updates')];
  // Electron gives Quit no shortcut on Windows.
  const quit: Item = { role: 'quit', accelerator: 'CmdOrCtrl+Q' };

  const macMenu = menu(
    'Loci',
    about,
    commands('settings'),
    roles('services'),
    roles('hide', 'hideOthers', 'unhide'),
    [quit],
  );
  return [
    ...(isMac ? [macMenu] : []),
    menu(
      '&File',
      [...commands('new_memory'), { label: 'Quick Capture', click: actions.capture }],
      commands('import', 'export'),
      [{ label: 'Sync Now', click: actions.sync }, ...commands('sync_settings', 'connect_client')],
      !isMac && commands('settings'),
      [...roles('close'), ...(isMac ? [] : [quit])],
    ),
    menu('&Edit', roles('undo', 'redo'), roles('cut', 'copy', 'paste', 'selectAll'), commands('search')),
    menu(
      '&View',
      commands('command_palette'),
      commands('show_today', 'show_graph', 'show_list', 'show_activity', 'show_conflicts', 'show_trash'),
      // The role's own shortcut needs Shift on most keyboards.
      [{ role: 'resetZoom' }, { role: 'zoomIn', accelerator: 'CmdOrCtrl+=' }, { role: 'zoomOut' }],
      roles('togglefullscreen'),
      !isPackaged && roles('reload', 'toggleDevTools'),
    ),
    ...(isMac ? roles('windowMenu') : []),
    { ...menu('&Help', commands('shortcuts'), !isMac && about), role: 'help' },
  ];
}

type Target = Pick<ContextMenuParams, 'isEditable' | 'selectionText' | 'dictionarySuggestions'>;

/** Electron has no menu of its own for a right click on text. */
export function contextMenu(
  { isEditable, selectionText, dictionarySuggestions }: Target,
  correct: (word: string) => void,
): Item[] {
  if (!isEditable) return selectionText.trim() ? roles('copy') : [];
  const corrections = dictionarySuggestions.map((word): Item => ({
    label: word,
    click: () => correct(word),
  }));
  return [
    ...corrections,
    ...(corrections.length > 0 ? [SEPARATOR] : []),
    ...roles('cut', 'copy', 'paste', 'selectAll'),
  ];
}

import { useEffect } from 'react';
import type { DesktopRequest, MenuCommand } from '../../shared/desktop';
import { runCommand } from '../app/commands';
import { openMemory } from '../app/navigation';
import { usePreference } from '../app/preferences';
import { attempt, toast } from '../app/toasts';
import { askDesktop } from './desktop';

const PAGE_COMMANDS: Record<MenuCommand, string> = {
  new_memory: 'memory.new',
  import: 'import',
  export: 'export',
  connect_client: 'settings.clients',
  settings: 'go.settings',
  search: 'search.focus',
  command_palette: 'palette.open',
  show_today: 'go.today',
  show_graph: 'go.graph',
  show_list: 'go.list',
  show_activity: 'go.activity',
  show_trash: 'go.trash',
  show_conflicts: 'go.conflicts',
  sync_settings: 'settings.sync',
  check_for_updates: 'desktop.check-for-updates',
  shortcuts: 'help.shortcuts',
};

function obey(request: DesktopRequest): void {
  if (request.type === 'open_memory') return openMemory(request.id);
  const id = PAGE_COMMANDS[request.command];
  // A dialog ignores shortcuts, which then reach the menu and would open a second one on top.
  const isCovered = document.querySelector('[role=dialog], [role=alertdialog]') !== null;
  if (!isCovered || /^(go|settings)\./.test(id)) runCommand(id);
}

/** Does what the menus, the tray and links ask, and tells the app of the theme. */
export function DesktopLink(): null {
  const [chosen] = usePreference<string>('theme', 'system');
  const theme = chosen === 'light' || chosen === 'dark' ? chosen : 'system';
  useEffect(() => attempt(() => askDesktop('set_theme', { theme })), [theme]);
  useEffect(() => window.lociDesktop?.onRequest(obey), []);
  useEffect(
    () =>
      window.lociDesktop?.onState(({ update }) => {
        if (update.state !== 'ready') return;
        toast(`Loci ${update.version} is ready`, {
          detail: 'Restart your AI clients after installing it.',
          action: { label: 'Restart now', run: () => askDesktop('install_update', {}) },
        });
      }),
    [],
  );
  return null;
}

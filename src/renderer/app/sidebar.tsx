import { PanelLeft, Search, Settings, SquarePen } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton, Kbd, SidebarItem } from '../kit';
import { Boundary } from './boundary';
import { runCommand, useCommands } from './commands';
import type { Screen } from './feature';
import logo from './logo.svg';
import { hrefOf } from './navigation';
import { usePreference } from './preferences';
import { registered } from './registry';

const MAINTENANCE_ORDER = 100;

export function Sidebar({ current }: { current: string }): ReactNode {
  const [isCollapsed, setCollapsed] = usePreference('sidebar.collapsed', false);
  const toggle = {
    id: 'view.sidebar',
    title: isCollapsed ? 'Expand the sidebar' : 'Collapse the sidebar',
    icon: PanelLeft,
    group: 'View',
    shortcut: 'mod+\\',
    run: () => setCollapsed(!isCollapsed),
  };
  useCommands([toggle]);

  const listed = registered('screens').filter(({ order }) => order !== undefined);
  const maintenance = listed.filter(({ order = 0 }) => order >= MAINTENANCE_ORDER);
  const entry = ({ id, title, icon, badge: Badge }: Screen): ReactNode => (
    <SidebarItem key={id} href={hrefOf(id)} icon={icon} label={title} current={id === current}>
      <Boundary quiet>{Badge && <Badge />}</Boundary>
    </SidebarItem>
  );

  return (
    <nav className="sidebar" aria-label="Main" data-collapsed={isCollapsed}>
      <div className="sidebar-brand">
        <img src={logo} alt="" width={22} height={22} />
        <span className="sidebar-label">Loci</span>
        <span className="sidebar-tools">
          {registered('toolbarItems').map(({ component: Item }, index) => (
            <Item key={index} />
          ))}
        </span>
        <IconButton icon={PanelLeft} label={toggle.title} shortcut={toggle.shortcut} onClick={toggle.run} />
      </div>
      <SidebarItem icon={SquarePen} label="New memory" onClick={() => runCommand('memory.new')}>
        <Kbd shortcut="c" />
      </SidebarItem>
      <SidebarItem icon={Search} label="Jump to…" onClick={() => runCommand('palette.open')}>
        <Kbd shortcut="mod+k" />
      </SidebarItem>
      <div className="sidebar-group">
        {listed.filter((screen) => !maintenance.includes(screen)).map(entry)}
      </div>
      <div className="sidebar-group grow">
        <p className="sidebar-heading">Maintenance</p>
        {maintenance.map(entry)}
      </div>
      {registered('statusItems').map(({ component: Item }, index) => (
        <Boundary key={index} quiet>
          <Item />
        </Boundary>
      ))}
      <SidebarItem
        href={hrefOf('settings')}
        icon={Settings}
        label="Settings"
        current={current === 'settings'}
      />
    </nav>
  );
}

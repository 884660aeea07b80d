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

const FOOT_ORDER = 100;

const always = (): boolean => true;

function Entry({ screen, isCurrent }: { screen: Screen; isCurrent: boolean }): ReactNode {
  const { id, title, icon, badge: Badge, useIsListed = always } = screen;
  if (!useIsListed() && !isCurrent) return null;
  return (
    <SidebarItem href={hrefOf(id)} icon={icon} label={title} current={isCurrent}>
      <Boundary quiet>{Badge && <Badge />}</Boundary>
    </SidebarItem>
  );
}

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

  const entries = (atFoot: boolean): ReactNode =>
    registered('screens')
      .filter(({ order }) => order !== undefined && order >= FOOT_ORDER === atFoot)
      .map((screen) => <Entry key={screen.id} screen={screen} isCurrent={screen.id === current} />);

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
      <div className="sidebar-group grow">{entries(false)}</div>
      {registered('statusItems').map(({ component: Item }, index) => (
        <Boundary key={index} quiet>
          <Item />
        </Boundary>
      ))}
      {entries(true)}
      <SidebarItem
        href={hrefOf('settings')}
        icon={Settings}
        label="Settings"
        current={current === 'settings'}
      />
    </nav>
  );
}

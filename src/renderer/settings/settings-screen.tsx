import type { ReactNode } from 'react';
import { Boundary } from '../app/boundary';
import { hrefOf, useRoute } from '../app/navigation';
import { registered } from '../app/registry';
import { Page, SidebarItem } from '../kit';
import './settings.css';

export function SettingsScreen(): ReactNode {
  const sectionId = useRoute((route) => route.section);
  const sections = registered('settings');
  const current = sections.find(({ id }) => id === sectionId) ?? sections[0];
  if (!current) return null;
  return (
    <Page title="Settings" width="full">
      <div className="settings">
        <nav aria-label="Settings">
          {sections.map(({ id, title, icon }) => (
            <SidebarItem
              key={id}
              href={hrefOf(`settings/${id}`)}
              icon={icon}
              label={title}
              current={id === current.id}
            />
          ))}
        </nav>
        <div key={current.id} className="page-scroll" tabIndex={0}>
          <div className="page-content">
            <Boundary>
              <current.component />
            </Boundary>
          </div>
        </div>
      </div>
    </Page>
  );
}

import { Unplug } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { useConnected } from '../api/bridge';
import { useQuery } from '../api/use-query';
import { PageTabs } from '../kit';
import { Welcome } from '../welcome/welcome';
import { Boundary } from './boundary';
import type { Screen } from './feature';
import { HOME_SCREEN, hrefOf, useRoute } from './navigation';
import { Panel, preloadEditor, usePanelWidth } from './panel';
import { registered } from './registry';
import { listenForShortcuts } from './shortcuts';
import { Sidebar } from './sidebar';

/** The first screen is never a blank canvas. */
function Home({ screen }: { screen: Screen }): ReactNode {
  const { data, loading } = useQuery('list_memories', { limit: 1 }, { refresh: 'records' });
  if (loading) return null;
  return data?.total === 0 ? <Welcome /> : <screen.component />;
}

export function Frame({ screen }: { screen: Screen }): ReactNode {
  const memoryId = useRoute((route) => route.memoryId);
  const isConnected = useConnected();
  const panelWidth = usePanelWidth();
  const style = {
    '--panel-width': `${panelWidth}px`,
    '--panel-cover': `${memoryId && screen.underPanel ? panelWidth : 0}px`,
  };
  const entryId = screen.tabOf ?? screen.id;
  const tabs = registered('screens')
    .filter(({ id, tabOf }) => (tabOf ?? id) === entryId)
    .map(({ id, title }) => ({ title, href: hrefOf(id), isCurrent: id === screen.id }));
  useEffect(() => listenForShortcuts(), []);
  useEffect(() => preloadEditor(), []);

  return (
    <div className="frame" style={style as object}>
      <Sidebar current={entryId} />
      <div className="sheet">
        {!isConnected && (
          <p className="connection-lost" role="alert">
            <Unplug /> Not connected. If <code>loci serve</code> was started again, open the new URL that it
            printed.
          </p>
        )}
        <div className="stage" data-under-panel={screen.underPanel}>
          <main className="screen">
            <Boundary key={screen.id}>
              <PageTabs value={tabs}>
                {screen.id === HOME_SCREEN ? <Home screen={screen} /> : <screen.component />}
              </PageTabs>
            </Boundary>
          </main>
          {memoryId && <Panel memoryId={memoryId} />}
        </div>
      </div>
      {registered('overlays').map((Overlay, index) => (
        <Boundary key={index} quiet>
          <Overlay />
        </Boundary>
      ))}
    </div>
  );
}

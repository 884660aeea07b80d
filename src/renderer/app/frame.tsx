import { Unplug } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { useConnected } from '../api/bridge';
import { useQuery } from '../api/use-query';
import { Welcome } from '../welcome/welcome';
import { Boundary } from './boundary';
import type { Screen } from './feature';
import { HOME_SCREEN, useRoute } from './navigation';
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
  useEffect(() => listenForShortcuts(), []);
  useEffect(() => preloadEditor(), []);

  return (
    <div className="frame" style={style as object}>
      <Sidebar current={screen.id} />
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
              {screen.id === HOME_SCREEN ? <Home screen={screen} /> : <screen.component />}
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

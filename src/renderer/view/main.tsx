// The styles come first, so that the view's own rules win over the kit's.
import './view.css';
import { applyDocumentTheme, type McpUiHostContext } from '@modelcontextprotocol/ext-apps';
import { Tooltip } from 'radix-ui';
import { createRoot } from 'react-dom/client';
import { Boundary } from '../app/boundary';
import { dropSecondClicks } from '../app/double-clicks';
import { Toaster } from '../app/toaster';
import { attempt } from '../app/toasts';
import { saveCorrections } from './corrections';
import { host, readAgain } from './host-bridge';
import { followRecall } from './recall';
import { RecallView } from './recall-view';

function followHost({ theme }: McpUiHostContext = {}): void {
  if (theme) applyDocumentTheme(theme);
}

/** The sandbox opens no window, so the host is asked to. */
function openLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest('a') : null;
  if (!link) return;
  event.preventDefault();
  attempt(() => host.openLink({ url: link.href }));
}

followHost({ theme: matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light' });
followRecall();
dropSecondClicks();
addEventListener('click', openLink);
addEventListener('focus', readAgain);
host.addEventListener('hostcontextchanged', followHost);
host.onteardown = () => saveCorrections().then(() => ({}));

createRoot(document.getElementById('root') as HTMLElement).render(
  <Tooltip.Provider delayDuration={500}>
    <Boundary>
      <RecallView />
    </Boundary>
    <Toaster />
  </Tooltip.Provider>,
);
attempt(() => host.connect().then(() => followHost(host.getHostContext())));

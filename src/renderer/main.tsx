// The styles come first, so that a feature's own rules win over the kit's.
import './styles/index.css';
import type { ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { UPGRADE } from '../shared/events';
import { subscribe } from './api/client';
import { App } from './app/app';
import { dropSecondClicks } from './app/double-clicks';
import { followPreferences } from './app/preferences';
import { registerFeatures } from './app/registry';
import { followTheme } from './app/theme';
import { Upgrade } from './app/upgrade';
import { features } from './features';

registerFeatures(features);
dropSecondClicks();

const root = createRoot(document.getElementById('root') as HTMLElement);

function draw(page: ReactNode): void {
  if (!document.documentElement.dataset.theme) followTheme();
  root.render(page);
}

const stopShowingUpgrade = subscribe((event) => {
  if (event.type === 'progress' && event.operation === UPGRADE) draw(<Upgrade {...event} />);
});

// The app is not drawn before the theme is known, so the wrong one never flashes.
void followPreferences().then(() => {
  stopShowingUpgrade();
  draw(<App />);
});

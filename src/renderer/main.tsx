// The styles come first, so that a feature's own rules win over the kit's.
import './styles/index.css';
import { createRoot } from 'react-dom/client';
import { App } from './app/app';
import { followPreferences } from './app/preferences';
import { registerFeatures } from './app/registry';
import { followTheme } from './app/theme';
import { features } from './features';

registerFeatures(features);

// Nothing is drawn before the theme is known, so the wrong one never flashes.
void followPreferences().then(() => {
  followTheme();
  const root = document.getElementById('root');
  if (root) createRoot(root).render(<App />);
});

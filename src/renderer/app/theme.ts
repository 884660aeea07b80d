import { create } from 'zustand';
import { usePreferences } from './preferences';

/** The theme in effect. The tokens have already changed when this does. */
export const useTheme = create<'light' | 'dark'>(() => 'light');

export function followTheme(): void {
  const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
  const apply = (): void => {
    const chosen = usePreferences.getState().theme;
    const theme = chosen === 'dark' || (chosen !== 'light' && systemIsDark.matches) ? 'dark' : 'light';
    document.documentElement.dataset.theme = theme;
    useTheme.setState(theme, true);
  };
  systemIsDark.addEventListener('change', apply);
  usePreferences.subscribe(apply);
  apply();
}

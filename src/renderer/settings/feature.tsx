import { Monitor, Moon, Settings, SlidersHorizontal, Sun } from 'lucide-react';
import type { Feature } from '../app/feature';
import { setPreference } from '../app/preferences';
import { GeneralSettings } from './general-settings';
import { SettingsScreen } from './settings-screen';

const THEME_COMMANDS = [
  { theme: 'light', title: 'Use the light theme', icon: Sun },
  { theme: 'dark', title: 'Use the dark theme', icon: Moon },
  { theme: 'system', title: 'Use the system’s theme', icon: Monitor },
];

export const feature: Feature = {
  screens: [
    { id: 'settings', title: 'Settings', icon: Settings, shortcut: 'mod+,', component: SettingsScreen },
  ],
  settings: [
    { id: 'general', title: 'General', icon: SlidersHorizontal, order: 0, component: GeneralSettings },
  ],
  commands: THEME_COMMANDS.map(({ theme, ...command }) => ({
    ...command,
    id: `theme.${theme}`,
    group: 'View',
    keywords: 'appearance mode',
    run: () => setPreference('theme', theme),
  })),
};

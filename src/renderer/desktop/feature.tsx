import { AppWindow, Link, RefreshCw, Zap } from 'lucide-react';
import { memoryLink } from '../../shared/desktop';
import type { Feature } from '../app/feature';
import { navigate, useRoute } from '../app/navigation';
import { copyText } from '../kit';
import { Capture } from './capture';
import { askDesktop } from './desktop';
import { DesktopLink } from './desktop-link';
import { DesktopSettings } from './desktop-settings';

const inTheApp: Feature = {
  settings: [{ id: 'desktop', title: 'Desktop', icon: AppWindow, order: 90, component: DesktopSettings }],
  overlays: [DesktopLink],
  commands: [
    {
      id: 'desktop.check-for-updates',
      title: 'Check for updates',
      group: 'Settings',
      icon: RefreshCw,
      run() {
        navigate('settings/desktop');
        return askDesktop('check_for_updates', {});
      },
    },
    {
      id: 'desktop.copy-link',
      title: 'Copy a link to this memory',
      group: 'Memory',
      icon: Link,
      when: () => useRoute.getState().memoryId !== null,
      run: () => copyText(memoryLink(useRoute.getState().memoryId ?? '')),
    },
  ],
};

export const feature: Feature = {
  screens: [{ id: 'capture', title: 'Quick capture', icon: Zap, bare: true, component: Capture }],
  ...(window.lociDesktop && inTheApp),
};

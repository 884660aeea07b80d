import { KeyRound, ScrollText } from 'lucide-react';
import { lazy } from 'react';
import type { Feature } from '../app/feature';
import { navigate } from '../app/navigation';

const AccessSettings = lazy(async () => ({ default: (await import('./access-settings')).AccessSettings }));
const AuditScreen = lazy(async () => ({ default: (await import('./audit-screen')).AuditScreen }));

export const feature: Feature = {
  screens: [{ id: 'audit', title: 'Audit log', icon: ScrollText, component: AuditScreen }],
  settings: [{ id: 'access', title: 'Access', icon: KeyRound, order: 80, component: AccessSettings }],
  commands: [
    {
      id: 'go.audit',
      title: 'Go to Audit log',
      group: 'Navigate',
      icon: ScrollText,
      run: () => navigate('audit'),
    },
  ],
};

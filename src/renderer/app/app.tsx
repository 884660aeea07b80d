import { Tooltip } from 'radix-ui';
import { useEffect, type ReactNode } from 'react';
import { DialogHost } from '../kit';
import { Boundary } from './boundary';
import { Frame } from './frame';
import { HOME_SCREEN, useRoute } from './navigation';
import { registered } from './registry';
import { Toaster } from './toaster';

export function App(): ReactNode {
  const screenId = useRoute((route) => route.screen);
  const screens = registered('screens');
  const screen = screens.find(({ id }) => id === screenId) ?? screens.find(({ id }) => id === HOME_SCREEN);
  useEffect(() => {
    document.title = screen ? `${screen.title} – Loci` : 'Loci';
  }, [screen]);
  if (!screen) return null;

  return (
    <Tooltip.Provider delayDuration={500}>
      <Boundary>{screen.bare ? <screen.component /> : <Frame screen={screen} />}</Boundary>
      <DialogHost />
      <Toaster />
    </Tooltip.Provider>
  );
}

import { useEffect, useState } from 'react';
import type { Desktop, DesktopState } from '../../shared/desktop';
import { failureSchema, LociError } from '../../shared/errors';
import { attempt } from '../app/toasts';

/** Asks the desktop app. A failure is thrown as a `LociError`. */
export const askDesktop: Desktop['ask'] = async (name, input) => {
  if (!window.lociDesktop) throw new Error('This is not the desktop app.');
  return window.lociDesktop.ask(name, input).catch((thrown: unknown) => {
    const { data: failure } = failureSchema.safeParse(thrown);
    throw failure ? new LociError(failure) : thrown;
  });
};

/** Read again when the window gets the focus, since the system's own settings can change it too. */
export function useDesktopState(): [DesktopState | undefined, (state: DesktopState) => void] {
  const [state, setState] = useState<DesktopState>();
  useEffect(() => {
    const read = (): void => attempt(async () => setState(await askDesktop('get_state', {})));
    const stop = window.lociDesktop?.onState(setState);
    read();
    addEventListener('focus', read);
    return () => {
      stop?.();
      removeEventListener('focus', read);
    };
  }, []);
  return [state, setState];
}

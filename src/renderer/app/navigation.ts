import { create } from 'zustand';

export const HOME_SCREEN = 'graph';

/** `#/<screen>/<section>?memory=<id>&…` */
interface Route {
  screen: string;
  section: string | undefined;
  /** The memory that is open in the panel. */
  memoryId: string | null;
  params: Record<string, string>;
}

function readRoute(): Route {
  const [path = '', query] = location.hash.replace(/^#\/?/, '').split('?');
  const [screen, section] = path.split('/');
  const { memory, ...params } = Object.fromEntries(new URLSearchParams(query));
  return { screen: screen || HOME_SCREEN, section, memoryId: memory || null, params };
}

export const useRoute = create<Route>(readRoute);
addEventListener('hashchange', () => useRoute.setState(readRoute()));

export function hrefOf(path: string, params: Record<string, string> = {}): string {
  const query = new URLSearchParams(params).toString();
  return `#/${path}${query && `?${query}`}`;
}

/** Goes to `list` or `settings/sync`. The panel closes unless `params` names a `memory`. */
export function navigate(path: string, params: Record<string, string> = {}, { replace = false } = {}): void {
  const href = hrefOf(path, params);
  if (href === location.hash) return;
  history[replace ? 'replaceState' : 'pushState'](null, '', href);
  useRoute.setState(readRoute());
}

function setOpenMemory(memory: string | null, options?: { replace?: boolean }): void {
  const { screen, section, params } = useRoute.getState();
  navigate(section ? `${screen}/${section}` : screen, { ...params, ...(memory && { memory }) }, options);
}

/** Opens the panel beside the present screen. */
export const openMemory = (id: string, options?: { replace?: boolean }): void => setOpenMemory(id, options);
export const focusPanel = (): void => document.querySelector<HTMLElement>('.panel')?.focus();
export const closeMemory = (): void => setOpenMemory(null);

import { create } from 'zustand';
import { run, subscribe, touchesRecords } from '../api/client';
import { toastFailure } from './toasts';

export const usePreferences = create<Record<string, unknown>>(() => ({}));

let writesStarted = 0;
let writesPending = 0;

async function load(): Promise<void> {
  const writesBefore = writesStarted;
  // Where the store cannot be read the defaults stand, and the screen says what is wrong.
  const answer = await run('get_preferences', {}).catch(() => undefined);
  if (!answer || writesPending > 0 || writesStarted !== writesBefore) return;
  const known = usePreferences.getState();
  if (JSON.stringify(known) !== JSON.stringify(answer.preferences))
    usePreferences.setState(answer.preferences, true);
}

/** Loads them, and again whenever another window may have changed one. */
export function followPreferences(): Promise<void> {
  subscribe((event) => {
    if (event.type === 'changes' && (event.reload || !touchesRecords(event))) void load();
  });
  return load();
}

export function setPreference(key: string, value: unknown): void {
  usePreferences.setState({ [key]: value });
  writesStarted++;
  writesPending++;
  run('set_preferences', { preferences: { [key]: value } })
    .catch(toastFailure)
    .finally(() => writesPending--);
}

/** Like `useState`, but kept in the store, on this device. */
export function usePreference<Value>(key: string, fallback: Value): [Value, (value: Value) => void] {
  const value = usePreferences((preferences) => preferences[key]) as Value | undefined;
  return [value ?? fallback, (next) => setPreference(key, next)];
}
